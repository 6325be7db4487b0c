#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace bluecap {

/// A density that is constant on each cell of a grid of squares or cubes. The grid starts at the
/// origin, and its longest side is 1. The values are finite and not negative; some are positive.
struct Raster {
  std::array<std::size_t, 3> size{1, 1, 1};  ///< Cells along each axis. size[2] is 1 in 2D.
  std::vector<float> values;                 ///< x runs fastest.

  /// Of values in any units, which may be past the range of a float. The largest becomes 1.
  static Raster scaled_to_peak(const std::array<std::size_t, 3>& size, std::span<const double> values);

  std::size_t cells_per_unit() const;
  std::array<double, 3> extent(int dim) const;
  /// The index of the cell that holds a point, or of the nearest one.
  std::size_t cell_at(const std::array<double, 3>& point) const;
};

}  // namespace bluecap
