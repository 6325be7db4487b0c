#pragma once

#include <span>

#include "base/partition.hpp"
#include "geometry/geometry.hpp"
#include "measure/spectral/kernel.hpp"

namespace bluecap {

/// Weights each point by the cosine or the sine of 2π times so many cycles along its last axis.
struct Carrier {
  std::int64_t cycles = 0;
  bool sine = false;
};

/// Some planes of a fine grid, across its first axis. In 2D a plane is one row. Each row has `taps` more
/// values than the grid, which stand for its first ones.
struct SlabGrid {
  int dim;
  Position cells_per_unit;
  std::int64_t first_plane;
  int planes;
  std::int64_t rows;    ///< In a plane.
  std::int64_t length;  ///< Of a row.
  std::int64_t pitch;   ///< From one row to the next.
  double* values;
  Carrier carrier = {};

  double* row(std::int64_t index) const { return values + index * pitch; }
};

/// Adds the parts of the points' kernels that fall on some rows of each of the slab's planes.
void spread_on_slab(const SpreadingKernel& kernel, std::span<const double> points, const SlabGrid& slab,
                    Range rows);

/// The adjoint's derivative: writes the gradient, at each point, of the slab's values smoothed by a kernel of
/// 8 taps.
void gradient_on_slab(const SpreadingKernel& kernel, std::span<const double> points, const SlabGrid& slab,
                      std::span<double> gradients);

}  // namespace bluecap
