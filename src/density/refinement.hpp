#pragma once

#include "density/field.hpp"

namespace bluecap {

/// Equal cells that cover a flat domain. x runs fastest.
struct Grid {
  Geometry geometry;
  std::array<std::size_t, 3> size;

  double cell_side(int axis) const { return geometry.extent(axis) / static_cast<double>(size[axis]); }

  Position centre(std::size_t cell) const {
    Position place{};
    for (int axis = 0; axis < geometry.dim(); cell /= size[axis++])
      place[axis] = (static_cast<double>(cell % size[axis]) + 0.5) / static_cast<double>(size[axis]) *
                    geometry.extent(axis);
    return place;
  }
};

/// Splits the cells in which `values`, the field at their centres, would misplace some of `points`, and
/// corrects those values to the cells' means.
Refinement refine(const Field& field, const Grid& grid, std::int64_t points, std::span<double> values);

}  // namespace bluecap
