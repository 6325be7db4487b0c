#pragma once

#include <bluecap/inside.hpp>
#include <cstdint>
#include <vector>

namespace bluecap {

/// Each list has an item for each point. Of several points in one place, the first has the cell, and the
/// others' cells are empty.
struct Cells {
  /// This is a cell's length, area or volume in the points' units, or in square metres inside polygons in
  /// degrees.
  std::vector<double> measure = {};
  /// This is a cell's share of the density. The masses sum to 1, so they are a quadrature's weights.
  std::vector<double> mass = {};

  // The next two are empty unless the domain is a 2D box or torus, or the inside of polygons.

  /// A cell has several polygons where a seam or the shape cuts it. Outlines run anticlockwise, and holes
  /// clockwise.
  std::vector<Polygons> polygons = {};
  /// These are the other points whose cells share a side with it, in rising order.
  std::vector<std::vector<std::int64_t>> neighbours = {};
};

}  // namespace bluecap
