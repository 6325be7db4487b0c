#include "samplers/thinning/cloud.hpp"

#include <bit>
#include <numbers>

#include "base/random.hpp"
#include "density/hilbert.hpp"
#include "geometry/kd_tree.hpp"
#include "parallel/sort.hpp"
#include "parallel/threads.hpp"

namespace bluecap {

Cloud::Cloud(Team ranks, const PointSet& share)
    : team(std::move(ranks)), space(share.space), rows(team.total(std::ssize(share))) {
  struct OnCurve {
    std::uint64_t step;
    Point point;
  };
  const std::int64_t first = team.exclusive_scan(std::ssize(share));
  std::vector<OnCurve> sorted(share.size());
  in_blocks(std::ssize(share), 1 << 14, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i)
      sorted[i] = {hilbert_step(position_of(share, i)), {position_of(share, i), first + i, 1}};
  });
  sorted = sort_across(team, std::move(sorted), std::ssize(share), [](const OnCurve& a, const OnCurve& b) {
    return a.step != b.step ? a.step < b.step
                            : std::tie(a.point.place, a.point.row) < std::tie(b.point.place, b.point.row);
  });
  for (const auto& [step, point] : sorted) {
    if (!points.empty() && points.back().place == point.place) {
      ++points.back().copies;
    } else {
      points.push_back(point);
    }
  }

  // The copies of one place may go on from the end of one rank's stretch into the next ones.
  struct Ends {
    Point first;
    Position last;
    int rank;
  };
  std::vector<Ends> ends;
  if (!points.empty()) ends.push_back({points.front(), points.back().place, team.rank()});
  ends = team.all_gather(ends);
  if (const auto own = std::ranges::find(ends, team.rank(), &Ends::rank); own != ends.end()) {
    for (auto next = own + 1; next != ends.end() && next->first.place == own->last; ++next)
      points.back().copies += next->first.copies;
    if (own != ends.begin() && own[-1].last == own->first.place) points.erase(points.begin());
  }
  size = team.total(std::ssize(points));
  points = team.repartition(std::move(points), team.share(size).size());
}

PointSet Cloud::places() const {
  PointSet set{space, {}};
  set.coordinates.reserve(points.size() * space.dim);
  for (const Point& point : points)
    set.coordinates.insert(set.coordinates.end(), point.place.begin(), point.place.begin() + space.dim);
  return set;
}

namespace {

/// A point's ball reaches to this neighbour. Its measure is then right to a quarter, and the errors of a
/// cell's points largely cancel.
constexpr std::size_t ball_points = 16;
constexpr std::size_t inner_points = 4;  // the ratio of the two balls' radii gives the dimension

// A point is an outlier if its ball is larger than both of these, or than both of the next two.
constexpr double most_over_median = 5;
constexpr double most_over_spacing = 2;
constexpr double most_over_neighbours = 4;  // it floats beside a surface
constexpr double floating_over_spacing = 0.5;

struct PointBall {
  float radius;
  float inner;
  float least;  ///< The least radius among the points in it.
};

/// For each owned point. Those that reach past the halo may be too large.
std::vector<PointBall> balls_of(const DistributedPoints& points, std::size_t k, Observer& observer) {
  const std::int64_t count = std::ssize(points.owned());
  std::vector<PointBall> balls(count);
  std::vector<std::int32_t> within(count * k, -1);
  in_blocks(points.team(), observer, count, 2048, [&](Range block) {
    std::vector<Nearby> found;
    for (auto i = block.first; i < block.last; ++i) {
      const KdTree::Entry& entry = points.owned()[i];
      // The point before is near, so its ball bounds this one's, which shortens the search.
      const double bound =
          i == block.first
              ? HUGE_VAL
              : 1.001 * (balls[i - 1].radius + std::sqrt(distance2(entry.place, (&entry)[-1].place)));
      find_nearest(points.tree(), entry.place, bound, k, found, &entry);
      const auto radius_to = [&](std::size_t n) {
        return n <= found.size() ? static_cast<float>(std::sqrt(found[n - 1].distance2)) : HUGE_VALF;
      };
      balls[i] = {radius_to(k), radius_to(std::min(inner_points, k)), 0};
      for (std::size_t j = 0; j < found.size(); ++j) within[i * k + j] = points.entry_of(*found[j].entry);
    }
  });

  std::vector<float> radii(points.tree().all_entries().size(), HUGE_VALF);
  std::vector<Labelled<float>> own;
  for (std::int64_t i = 0; i < count; ++i)
    own.push_back({i, radii[points.first_owned() + i] = balls[i].radius});
  const auto ghosts = points.ghost_entries();
  for (const auto& [index, radius] : points.tell_ghosts(own)) radii[ghosts.at(index)] = radius;
  for (std::int64_t i = 0; i < count; ++i) {
    balls[i].least = balls[i].radius;
    for (const std::int32_t other : std::span(within).subspan(i * k, k)) {
      if (other >= 0) balls[i].least = std::min(balls[i].least, radii[other]);
    }
  }
  return balls;
}

/// The estimate of Levina and Bickel (2004), rounded.
int dimension_of(const Team& team, std::span<const PointBall> balls, std::size_t k, double most_radius,
                 int most) {
  double expected = 0;  // of the logarithm of the radii's ratio, on a curve
  for (std::size_t j = inner_points; j < k; ++j) expected += 1 / static_cast<double>(j);
  ExactSum logarithms;
  std::int64_t counted = 0;
  for (const PointBall& ball : balls) {
    if (ball.radius > most_radius || ball.inner == 0) continue;
    logarithms += std::log(static_cast<double>(ball.radius) / ball.inner);
    ++counted;
  }
  const double sum = team.total(logarithms);
  const double dim = expected * static_cast<double>(team.total(counted)) / sum;
  return sum > 0 ? static_cast<int>(std::lround(std::clamp<double>(dim, 1, most))) : most;
}

}  // namespace

CloudExtent extent_of(const Cloud& cloud, std::int64_t kept, Observer& observer) {
  const Team& team = cloud.team;
  const auto k = std::min<std::size_t>(ball_points, cloud.size - 1);
  // The halo must cover the largest ball that counts. That is known only from a first try with none.
  for (double halo = 0;;) {
    const DistributedPoints points(team, cloud.places(), halo);
    const std::vector<PointBall> balls = balls_of(points, k, observer);
    std::vector<double> radii(balls.size());
    std::ranges::transform(balls, radii.begin(), &PointBall::radius);
    const double median = std::clamp(median_of(team, radii), 1e-30, 2.0);
    const int dim = dimension_of(team, balls, k, most_over_median * median, cloud.space.dim);

    // The spacing follows from the measure of the points that are no outliers, and decides which those are.
    double spacing = 0;
    double largest = 0;
    const auto measure_of = [&](const PointBall& ball) {
      const bool floats =
          ball.radius > std::max(most_over_neighbours * ball.least, floating_over_spacing * spacing);
      return ball.radius > largest || floats ? 0 : std::min(std::pow(ball.radius / median, dim), 1e6);
    };
    double needed = 0;
    for (int pass = 0; pass < 4; ++pass) {
      largest = std::max(most_over_median * median, most_over_spacing * spacing);
      needed = std::max(needed, largest);
      if (pass == 3) break;
      ExactSum sum;
      for (const PointBall& ball : balls) sum += measure_of(ball) / 1024;
      const double unit_ball = std::array{2.0, std::numbers::pi, 4 * std::numbers::pi / 3}[dim - 1];
      spacing =
          median * packing_distance(1024 * team.total(sum) * unit_ball / static_cast<double>(k), dim, kept);
    }
    if (!points.covers(needed)) {
      halo = 1.1 * needed;
      continue;
    }
    std::vector<Labelled<float>> measures(balls.size());
    for (std::size_t i = 0; i < balls.size(); ++i)
      measures[i] = {static_cast<std::int64_t>(points.owned()[i].index),
                     static_cast<float>(measure_of(balls[i]))};
    return {dim, in_label_order(team, std::move(measures), cloud.size)};
  }
}

}  // namespace bluecap
