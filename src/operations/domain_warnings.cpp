#include "operations/domain_warnings.hpp"

#include <fmt/format.h>

#include "base/setting.hpp"
#include "geometry/region.hpp"
#include "measure/spatial/coverage.hpp"

namespace bluecap::operations {
namespace {

constexpr double most_empty = 0.1;

/// The share of a flat domain that lies well outside the points' bounding box.
double share_outside(const Box& bounds, const Geometry& geometry, std::int64_t points) {
  // A set in a box keeps half a spacing from the walls, and a few random points may keep further.
  double inside = 1;
  for (int axis = 0; axis < geometry.dim(); ++axis) {
    const double slack = std::max(1.5 * geometry.packing_distance(points) / geometry.extent(axis),
                                  12 / static_cast<double>(points));
    inside *= std::min((bounds.high[axis] - bounds.low[axis]) / geometry.extent(axis) + slack, 1.0);
  }
  return 1 - inside;
}

}  // namespace

void warn_of_emptiness(const Sets& sets, const DomainOutline& domain, const PointSet& share,
                       Observer& observer) {
  const Geometry geometry(sets.shape.space);
  const auto [empty, bounds] = coverage_of(sets.team, share);
  const double outside = domain.is_cuboid ? share_outside(bounds, geometry, sets.shape.points) : 0;
  if (std::max(empty, outside) <= most_empty) return;
  std::string advice;
  if (outside > empty / 2) {
    const Units units = Units::of(sets.shape.region);
    std::vector<std::string> spans;
    spans.reserve(geometry.dim());
    for (int axis = 0; axis < geometry.dim(); ++axis)
      spans.push_back(
          fmt::format("{:.7g}:{:.7g}", units.to_user(bounds.low)[axis], units.to_user(bounds.high)[axis]));
    advice = fmt::format(". They span {}: name their own rectangle with {}, or use {}", fmt::join(spans, ","),
                         setting("region"), setting("rescale"));
  } else if (domain.is_cuboid) {
    advice = fmt::format(". If they follow a density or fill a shape, give it with {} or {}",
                         setting("density"), setting("density_image"));
  }
  observer.warn(fmt::format(
      "the points leave about {:.0f}% of the domain empty, but the figures take them to fill it{}",
      100 * std::max(empty, outside), advice));
}

}  // namespace bluecap::operations
