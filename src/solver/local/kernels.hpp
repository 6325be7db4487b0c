#pragma once

#include "solver/local/cell_graph.hpp"

/// The vector code, chosen at run time, for each layout of the samples. The results do not depend on the
/// vectors' width.
namespace bluecap::kernels {

/// Every lane does the same single-precision operations on every processor, and lanes are combined only by a
/// maximum.
namespace wide {
Tally exchange(CellGraph& graph, const Workspace& workspace);
float farthest2(const Cell& cell, const Frame& frame, const Point& from);
float largest_gain(const Cell& cell, const Frame& frame, const Point& from, const Point& to);
}  // namespace wide

/// All is in exact integers. The points that are given must lie within the packed range of the samples.
namespace packed {
Tally exchange(CellGraph& graph, const Workspace& workspace);
float farthest2(const Cell& cell, const Frame& frame, const Point& from);
float largest_gain(const Cell& cell, const Frame& frame, const Point& from, const Point& to);
/// Writes a place into each slot of the cell.
void encode(const Cell& cell, const Position* places, const Frame& frame);
/// See Cell::recompute.
std::int64_t recompute(Cell& cell, int dim);
}  // namespace packed

/// The inner loop of exchange_samples().
inline Tally exchange(CellGraph& graph, const Workspace& workspace) {
  return (workspace.frame.is_packed() ? packed::exchange : wide::exchange)(graph, workspace);
}

/// The largest |x − from|² over the cell's samples x.
inline float farthest2(const Cell& cell, const Frame& frame, const Point& from) {
  return (frame.is_packed() ? packed::farthest2 : wide::farthest2)(cell, frame, from);
}

/// The largest |x − from|² − |x − to|².
inline float largest_gain(const Cell& cell, const Frame& frame, const Point& from, const Point& to) {
  return (frame.is_packed() ? packed::largest_gain : wide::largest_gain)(cell, frame, from, to);
}

}  // namespace bluecap::kernels
