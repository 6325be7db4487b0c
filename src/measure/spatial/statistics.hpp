#pragma once

#include <optional>

#include "base/observer.hpp"
#include "density/density.hpp"
#include "measure/sets.hpp"

namespace bluecap {

/// The figures that rest on Voronoi cells, and psa's. Those of the cells' shapes leave out cells at
/// a wall, and are NaN if that is all of them.
struct PlanarStatistics {
  static constexpr std::size_t most_sides = 16;  ///< Cells with more count as having this many.

  std::vector<double> share_by_sides;
  std::vector<double> area_by_sides;  ///< The mean, over the mean of all cells.
  double capacity_error = 0;          ///< Equation 7 of Balzer et al.
  double energy = 0;                  ///< Equation 2 for a uniform density, over that of regular hexagons.
  double orientation_order = 0;
  double effective_nyquist = 0;
  double oscillation = 0;
};

/// Means over the sets of an ensemble.
struct SpatialStatistics {
  double alpha = 0;                        ///< The least distance between two points, over d_max.
  double mean_distance = 0;                ///< To the nearest neighbour, over d_max.
  std::optional<PlanarStatistics> planar;  ///< For a 2D box or torus.
  // The radial distribution, for a 2D or 3D box or torus.
  std::vector<double> radius = {};
  std::vector<double> pair_correlation = {};
};

/// Returns whether the statistics include the radial distribution.
inline bool has_pair_correlation(const Geometry& geometry) {
  return geometry.dim() > 1 && geometry.share_of_shell_inside(0) > 0;
}

/// Sets need two points at least. Collective.
SpatialStatistics spatial_statistics(const Sets& sets, const Density& density, Observer& observer);

/// The most memory that it takes on a rank, when `group` ranks work on each set. A group first sorts the
/// points.
inline double spatial_bytes(const Shape& shape, int group) {
  return (group == 1 ? 64 : 176) * static_cast<double>(shape.points) / group;
}

}  // namespace bluecap
