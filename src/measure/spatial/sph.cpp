#include "measure/spatial/sph.hpp"

#include <numbers>
#include <utility>

#include "parallel/distributed_points.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t points_at_once = 1024;

/// The kernel's radius, in smoothing lengths.
double support_ratio(int dim) { return dim == 3 ? 1.825742 : 1.778002; }

/// The SPH density at a place, over that of points whose spacing would give this smoothing length.
double relative_density(const KdTree& tree, const Position& place, double smoothing) {
  const int dim = tree.geometry().dim();
  const double support = support_ratio(dim) * smoothing;
  double sum = 0;
  tree.any_within(place, support, [&](const KdTree::Entry& entry, const Position& origin) {
    const double q = std::min(std::sqrt(distance2(entry.place, origin)) / support, 1.0);
    const double inner = std::max(1 - 2 * q, 0.0);
    const double weight = 2 * (1 - q) * (1 - q) * (1 - q) - inner * inner * inner;
    sum += weight + 0x1p12 - 0x1p12;  // rounded, so that the sum is exact in any order
    return false;
  });
  return sum * (dim == 3 ? 8 : 40.0 / 7) / std::numbers::pi /
         std::pow(support_ratio(dim) * smoothing_in_spacings, dim);
}

/// By the 26 directions to a cube's neighbours.
bool is_well_inside(const Density& density, const Position& place, double radius) {
  const Geometry& geometry = density.geometry();
  for (int axis = 0; axis < 3; ++axis) {
    if (!geometry.wraps(axis) && (place[axis] < radius || place[axis] > geometry.extent(axis) - radius))
      return false;
  }
  for (int i = 0; i < 27 && !density.fills_domain_evenly(); ++i) {
    const auto part = [](int digits) { return digits % 3 - 1.0; };
    const Position way{part(i), part(i / 3), part(i / 9)};
    if (density.vanishes_at(geometry.project(advanced(place, way, radius / std::max(length(way), 1.0)))))
      return false;
  }
  return true;
}

}  // namespace

double smoothing_length(const Density& density, std::int64_t points, const Position& place) {
  const double spacing =
      std::pow(density.geometry().measure() / static_cast<double>(points), 1.0 / density.intrinsic_dim());
  return std::min(smoothing_in_spacings * spacing * density.relative_spacing(place), 1.0);
}

std::vector<double> measure_smoothing_lengths(const Team& team, const PointSet& share, Observer& observer) {
  const KdTree tree({share.space, team.all_gather(share.coordinates)});
  const double exponent = -1.0 / share.space.dim;
  const double first_guess = std::pow(static_cast<double>(tree.entries().size()), exponent) / 8;
  std::vector<double> lengths(share.size(), first_guess);
  in_blocks(team, observer, std::ssize(lengths), points_at_once, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      for (int step = 0; step < 40; ++step) {
        const double factor = std::pow(relative_density(tree, position_of(share, i), lengths[i]), exponent);
        const double before = std::exchange(lengths[i], std::min(lengths[i] * std::max(factor, 0.5), 1.0));
        if (std::abs(lengths[i] / before - 1) < 1e-3) break;
      }
    }
  });
  return lengths;
}

double density_scatter(const Sets& sets, const Density& density, Observer& observer) {
  const Team group = sets.group();
  const auto smoothing_at = [&](const Position& place) {  // 0 for a point that is left out
    const double smoothing = smoothing_length(density, sets.shape.points, place);
    return is_well_inside(density, place, support_ratio(3) * smoothing) ? smoothing : 0;
  };
  ExactSum scatters;
  bool is_measured = true;
  sets.for_each(observer, "SPH densities", [&](const PointSet& share) {
    double longest = 0;
    for (std::size_t i = 0; i < share.size() && group.size() > 1; ++i)
      longest = std::max(longest, smoothing_at(position_of(share, i)));
    const DistributedPoints points(group, share, support_ratio(3) * group.max(longest));
    std::vector<double> ratios(points.owned().size());
    in_blocks(group, observer, std::ssize(ratios), points_at_once, [&](Range block) {
      for (auto i = block.first; i < block.last; ++i) {
        const Position& place = points.owned()[i].place;
        if (const double smoothing = smoothing_at(place); smoothing > 0)
          ratios[i] = relative_density(points.tree(), place, smoothing);
      }
    });
    std::erase(ratios, 0);
    const auto count = static_cast<double>(group.total(std::ssize(ratios)));
    is_measured = is_measured && count > 0;
    if (count == 0) return;
    ExactSum sum;
    for (const double ratio : ratios) sum += ratio / count;
    const double mean = group.total(sum);
    ExactSum squares;
    for (const double ratio : ratios) squares += (ratio - mean) * (ratio - mean) / count;
    if (const double variance = group.total(squares); group.is_root()) scatters += std::sqrt(variance);
  });
  const double total = sets.team.total(scatters);
  return sets.team.any(!is_measured) ? NAN : total / static_cast<double>(sets.shape.sets);
}

}  // namespace bluecap
