#include "operations/thin.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "geometry/globe.hpp"
#include "geometry/kd_tree.hpp"
#include "geometry/progressive.hpp"
#include "operations/ordering.hpp"
#include "samplers/draw_samples.hpp"
#include "samplers/thinning/choose_rows.hpp"
#include "samplers/thinning/cloud.hpp"

namespace bluecap::operations {
namespace {

/// The bounds of all the rows, which it checks, a few at a time. Collective.
Region checked_bounds(const Team& team, const RawPoints& raw) {
  constexpr std::int64_t at_once = 1 << 18;
  const Range own = team.share(raw.points);
  Box bounds = Box::empty();
  team.together([&] {
    for (std::int64_t first = own.first; first < own.last; first += at_once) {
      const PointSet some{{.dim = raw.dim}, raw.read({first, std::min(first + at_once, own.last)})};
      for (std::int64_t i = 0; i < std::ssize(some); ++i) {
        require_in_cloud(raw, some[i], first + i);
        bounds.include(position_of(some, i));
      }
    }
  });
  for (int axis = 0; axis < 3; ++axis) {
    bounds.low[axis] = team.min(bounds.low[axis]);
    bounds.high[axis] = team.max(bounds.high[axis]);
  }
  return region_round(bounds.low, bounds.high, raw.dim);
}

/// In which distances are straight lines: degrees become points of a globe in metres, and a line is taken as
/// the edge of a plane. The coordinates may be anywhere, whatever the box says.
PointSet in_space(const RawPoints& raw, std::span<const double> stored) {
  PointSet points{{Domain::box, raw.geographic ? 3 : std::max(raw.dim, 2)}, {}};
  for (std::size_t i = 0; i < stored.size(); i += raw.dim) {
    Position place{};
    std::copy_n(&stored[i], raw.dim, place.begin());
    if (raw.geographic) place = scaled(direction_of(place[0], place[1]), earth_radius);
    points.coordinates.insert(points.coordinates.end(), place.begin(), place.begin() + points.space.dim);
  }
  return points;
}

Region bounds_of(const Team& team, std::span<const double> coordinates, int dim) {
  Region bounds;
  for (int axis = 0; axis < dim; ++axis) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (std::size_t i = axis; i < coordinates.size(); i += dim) {
      low = std::min(low, coordinates[i]);
      high = std::max(high, coordinates[i]);
    }
    bounds.low[axis] = team.min(low);
    bounds.high[axis] = team.max(high);
  }
  return bounds;
}

PointSet in_unit_box(const Team& team, PointSet points) {
  const int dim = points.space.dim;
  Units units = Units::of(bounds_of(team, points.coordinates, dim));
  units.length = units.length > 0 ? 1.001 * units.length : 1;
  for (std::size_t i = 0; i < points.coordinates.size(); ++i)
    points.coordinates[i] = units.from_user(points.coordinates[i], static_cast<int>(i % dim));
  return points;
}

/// As whole numbers. No point gets more than the share of one that is kept, as none can be kept twice.
std::vector<std::int64_t> whole_weights(const Team& team, std::span<const float> measures,
                                        std::int64_t kept) {
  constexpr float steps = 1024;
  std::vector<std::int64_t> weights;
  for (const float measure : measures)
    weights.push_back(measure > 0 ? std::max<std::int64_t>(std::llround(steps * measure), 1) : 0);
  for (int pass = 0; pass < 8; ++pass) {
    const std::int64_t share =
        team.total(std::accumulate(weights.begin(), weights.end(), std::int64_t{0})) / kept + 1;
    for (std::int64_t& weight : weights) weight = std::min(weight, share);
  }
  return weights;
}

/// The rows that `count` sites of equal capacity take. `results` gets the solver's history.
std::vector<std::int64_t> rows_of_sites(const Team& team, const ThinProblem& problem, const Cloud& cloud,
                                        Checkpoints* checkpoints, Results& results, Observer& observer) {
  const std::int64_t count = problem.sampler.points;
  if (count >= cloud.size)
    return snap_to_cloud(cloud, std::vector<std::int64_t>(cloud.points.size(), 1), {}, count);

  // 1. Weigh each point by what it stands for.
  CloudExtent extent{cloud.space.dim, {}};
  if (problem.by == ThinBy::space) {
    extent = extent_of(cloud, count, observer);
  } else {
    for (const Cloud::Point& point : cloud.points)
      extent.measures.push_back(static_cast<float>(point.copies));
  }
  const std::vector<std::int64_t> weights = whole_weights(team, extent.measures, count);
  if (count >= cloud.size - team.total(std::ranges::count(weights, 0)))
    return snap_to_cloud(cloud, weights, {}, count);

  // 2. The cloud is the solver's samples. More than a few for each of its points would add nothing.
  SetsToMake sets{{}, problem.sampler};
  sets.sampler.samples_per_site = cloud.size > 32 * count ? most_given_samples : most_given_samples / 2;
  sets.sampler.finish = Finish::none;
  std::vector<WeightedPlace> places(weights.size());
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = {cloud.points[i].place, weights[i]};
  sets.density = draw_samples(team, std::move(places), cloud.space, extent.intrinsic_dim, sets.sampler);
  results = make_sets(team, sets, checkpoints, observer);

  // 3. Its sites become points of the cloud.
  const double energy = team.max(results.history.empty() ? 0 : results.history.back().iteration.energy);
  return snap_to_cloud(cloud, weights,
                       {std::move(results.ensemble.coordinates), energy, problem.by == ThinBy::space}, count);
}

/// By count the kept points follow the cloud's density, which their own sixth neighbours show.
std::vector<std::int32_t> progressive_by(ThinBy by, const PointSet& points) {
  if (by == ThinBy::space) return progressive_order(points, 0, [](const Position&) { return 1.0; });
  const KdTree tree(points);
  std::vector<Nearby> found;
  return progressive_order(points, 0, [&](const Position& place) {
    find_nearest(tree, place, HUGE_VAL, 7, found);
    return std::max(std::sqrt(found.back().distance2), 1e-100);
  });
}

}  // namespace

ThinProblem resolve(const Team& team, const ThinRequest& request, Observer& observer) {
  const SamplerOptions& sampler = request.sampler;
  if ((sampler.points != 0) == sampler.min_distance.has_value())
    throw InputError(fmt::format("give {} or {}, and not both", setting("points"), setting("min_distance")));
  if (sampler.min_distance && !(*sampler.min_distance > 1e-150 && *sampler.min_distance < 1e150))
    throw InputError(setting("min_distance") + " must be above 0, and finite");
  if (request.order == Order::tour) throw InputError(setting("order", "tour") + " is for stipples");
  warn_unused(observer, {{"by", sampler.min_distance && request.by != ThinBy::space}},
              "with " + setting("min_distance"));

  RawPoints raw;
  team.together([&] { raw = request.read_points(request.cloud); });
  if (request.coordinates && (request.coordinates == Coordinates::degrees) != raw.geographic) {
    if (raw.dim != 2)
      throw InputError(fmt::format("{}: its points are {}D, but with {} they have two coordinates", raw.name,
                                   raw.dim, setting("coordinates", "degrees")));
    raw.geographic = !raw.geographic;
    raw.reference.crs.clear();
  }
  for (const std::string& warning : raw.warnings) observer.warn(warning);
  if (raw.sets > 1)
    throw InputError(fmt::format("{}: it has {} sets, but thin takes one", raw.name, raw.sets));
  if (sampler.points < 0 || sampler.points > raw.points)
    throw InputError(
        fmt::format("{}: it has {} points, so {} cannot be kept", raw.name, raw.points, sampler.points));
  if (raw.space && Geometry(*raw.space).wrapping() != no_axes)
    observer.warn(
        fmt::format("{}: its points wrap, but thin measures no distance across the sides", raw.name));

  // The kept points lie where the cloud says that it does. They follow its density only if they stand for
  // equal counts.
  SamplingDomain domain;
  if (raw.read_domain) team.together([&] { domain = raw.read_domain(); });
  if (request.by == ThinBy::space || sampler.min_distance)
    domain.density = {.is_lost = !domain.density.is_uniform() || domain.density.is_lost};
  const Region bounds = checked_bounds(team, raw);
  domain.space = raw.space.value_or(space_of(bounds));
  domain.region = raw.space ? raw.region : bounds;
  domain.reference = {raw.geographic, raw.reference.crs};

  constexpr double bytes_per_row = 330;
  constexpr double bytes_per_site = 4000;
  const double shared =
      bytes_per_row * static_cast<double>(raw.points) + bytes_per_site * static_cast<double>(sampler.points);
  const Demand demand{[shared, sorting = ordering_bytes(request.order, sampler.points)](int ranks) {
                        return shared / ranks + sorting;
                      },
                      raw.held_bytes, fmt::format("thinning {} points", raw.points), "use more nodes"};
  return {{domain, 1, sampler.points}, std::move(raw), sampler, request.by, request.order, demand};
}

Results thin(const Team& team, const ThinProblem& problem, Observer& observer, Checkpoints* checkpoints) {
  problem.demand.require(team);
  const RawPoints& raw = problem.cloud;

  // 1. Choose the rows.
  std::vector<double> stored;
  team.together([&] { stored = raw.read(team.share(raw.points)); });
  Results results;
  std::vector<std::int64_t> rows;
  if (const auto distance = problem.sampler.min_distance) {
    const double straight = raw.geographic ? chord_on_earth(*distance) : *distance;
    rows = covering_rows(team, in_space(raw, stored), straight, problem.sampler.seed, observer);
  } else {
    rows = rows_of_sites(team, problem, Cloud(team, in_unit_box(team, in_space(raw, stored))), checkpoints,
                         results, observer);
    rows = team.route(std::move(rows), [&](std::int64_t row) {
      return Partition{raw.points, team.size()}.owner(row);
    });
  }

  // 2. Take their coordinates as they are stored.
  Ensemble& kept =
      results.ensemble = {problem.shape, {}, {{"/indices", {"index"}, true, {rows.begin(), rows.end()}}}};
  kept.shape.points = team.total(std::ssize(rows));
  for (const std::int64_t row : rows) {
    const auto first = stored.begin() + (row - team.share(raw.points).first) * raw.dim;
    kept.coordinates.insert(kept.coordinates.end(), first, first + raw.dim);
  }

  // 3. Sort them.
  if (problem.order == Order::progressive)
    sort_sets(team, kept, [&](const PointSet& set) {
      return progressive_by(problem.by, in_space(raw, set.coordinates));
    });
  return results;
}

}  // namespace bluecap::operations
