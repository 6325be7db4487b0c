#include "measure/spatial/cells.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/assert.hpp"
#include "geometry/globe.hpp"
#include "geometry/voronoi_3d.hpp"
#include "measure/spatial/cell_volumes.hpp"
#include "measure/spatial/polygon_cells.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

/// Weights need more probes than a capacity error does, and a small set can afford still more.
std::int64_t most_probes_a_point(std::int64_t points) {
  return std::clamp<std::int64_t>((1 << 21) / points, 4096, 65536);
}

/// Of several points in one place, or less than `apart` from each other, the tree has only the first.
KdTree tree_of_distinct(const PointSet& points, double apart) {
  std::vector<KdTree::Entry> entries = KdTree::entries_of(points);
  std::ranges::sort(entries, {},
                    [](const KdTree::Entry& entry) { return std::tie(entry.place, entry.index); });
  entries.erase(std::ranges::unique(entries, {}, &KdTree::Entry::place).begin(), entries.end());
  KdTree tree(points.space, std::exchange(entries, {}));
  if (apart == 0) return tree;
  std::ranges::copy_if(tree.entries(), std::back_inserter(entries), [&](const KdTree::Entry& entry) {
    return !tree.any_within(entry.place, apart, [&](const KdTree::Entry& other, const Position&) {
      return other.index < entry.index;
    });
  });
  return entries.size() == tree.entries().size() ? std::move(tree) : KdTree(points.space, std::move(entries));
}

/// Returns the radius of the sphere or the globe on which the points lie, in their space, or else 0.
double radius_of_sphere(const CellDomain& domain) {
  if (domain.polygons != nullptr && domain.polygons->degrees)
    return earth_radius / Units::of(domain.region).length;
  return domain.density.geometry().kind() == Geometry::Kind::sphere ? 1 : 0;
}

/// Returns the exact measures of this rank's cells on the sphere, or in a 1D or 3D box or torus.
std::vector<double> exact_measures(const Team& team, const KdTree& tree, Range own, Observer& observer) {
  const bool on_sphere = tree.geometry().kind() == Geometry::Kind::sphere;
  std::vector<double> measures(own.size());
  in_blocks(team, observer, std::ssize(tree.entries()), 256, [&](Range block) {
    SolidCell cell;
    for (const KdTree::Entry& site : tree.entries().subspan(block.first, block.size())) {
      if (const auto point = static_cast<std::int64_t>(site.index); own.contains(point))
        measures[point - own.first] = on_sphere ? spherical_cell_area(tree, site) : cell.measure(tree, site);
    }
  });
  return measures;
}

std::vector<double> scaled_all(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

}  // namespace

double total_of(const Team& team, std::span<const double> values) {
  const double largest = team.max(values.empty() ? 0 : std::ranges::max(values));
  BLUECAP_ASSERT(largest > 0);
  ExactSum sum;
  for (const double value : values) sum += value / largest;
  return largest * team.total(sum);
}

bool has_polygon_cells(const Geometry& geometry) {
  return geometry.intrinsic_dim() == 2 &&
         (geometry.kind() == Geometry::Kind::cuboid || geometry.kind() == Geometry::Kind::interior);
}

Cells voronoi_cells(const Team& team, const PointSet& points, const CellDomain& domain, Observer& observer) {
  const Density& density = domain.density;
  const Geometry& geometry = density.geometry();
  const std::int64_t count = std::ssize(points);
  const KdTree tree = tree_of_distinct(points, least_angle * radius_of_sphere(domain));
  if (const std::int64_t repeats = count - std::ssize(tree.entries()); repeats > 0) {
    observer.warn(fmt::format(
        "{} of the points {} where an earlier one is. That one has the cell, and the others' cells are empty",
        repeats, repeats == 1 ? "is" : "are"));
  }
  const auto probed = [&](const Density& under) {
    return probed_capacities(team, tree, count, under, most_probes_a_point(count), observer);
  };

  // 1. Find each cell's extent. Only on a mesh and in a solid is that an estimate.
  Cells cells;
  const double unit = std::pow(Units::of(domain.region).length, geometry.intrinsic_dim());
  if (domain.polygons != nullptr) {
    cells = cells_in_polygons(team, tree, count, *domain.polygons, *density.interior(), observer);
  } else if (has_polygon_cells(geometry)) {
    cells = cells_in_rectangle(team, tree, count, domain.region, density.raster(), observer);
  } else if (density.surface() != nullptr || density.interior() != nullptr) {
    cells.measure =
        scaled_all(probed(domain.even), domain.even.geometry().measure() * unit / static_cast<double>(count));
  } else {
    cells.measure = scaled_all(exact_measures(team, tree, team.share(count), observer), unit);
  }

  // 2. Weigh the cells, unless that was done along with their outlines.
  if (density.is_uniform()) {
    cells.mass = cells.measure;
  } else if (domain.polygons != nullptr || !has_polygon_cells(geometry)) {
    cells.mass = probed(density);
  }
  const double whole = total_of(team, cells.mass);
  for (double& mass : cells.mass) mass /= whole;
  return cells;
}

double cells_bytes(const Geometry& geometry, std::int64_t points, int ranks) {
  // Every rank has all the points, with their tree and their counts of probes. The globe takes a second tree.
  const double whole = geometry.kind() == Geometry::Kind::interior ? 140 : 96;
  const double own = has_polygon_cells(geometry) ? 640 : 96;
  return static_cast<double>(points) * (whole + own / ranks);
}

}  // namespace bluecap
