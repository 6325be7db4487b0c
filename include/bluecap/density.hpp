#pragma once

#include <array>
#include <bluecap/points.hpp>
#include <cstddef>
#include <optional>
#include <vector>

namespace bluecap {

/// A density as an array, in any units. Its cells are squares or cubes; it starts at the origin, and its
/// longest side is 1, unless it is a map.
struct DensityGrid {
  std::array<std::size_t, 3> size{1, 1, 1};  ///< Cells along x, y and z. In 2D the last is 1.
  std::vector<double> values = {};           ///< Finite and not negative. x runs fastest.
  /// A 2D map covers this region, with its first row at the low y. The region is then the domain, unless
  /// polygons are given to fill.
  std::optional<Region> region = {};
  /// The region is in longitudes and latitudes, and the values are densities per area of ground.
  bool degrees = false;
};

}  // namespace bluecap
