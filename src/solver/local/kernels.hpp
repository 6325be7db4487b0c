#pragma once

#include "solver/local/cell_graph.hpp"

/// The vector code, chosen at run time. Every lane does the same single-precision operations on every
/// processor, and lanes are combined only by a maximum, so the results do not depend on the vectors' width.
namespace bluecap::kernels {

/// The inner loop of exchange_samples().
Tally exchange(CellGraph& graph, const Workspace& workspace);

/// The largest |x − from|² over the cell's samples x.
float farthest2(const Cell& cell, const Frame& frame, const Point& from);

/// The largest |x − from|² − |x − to|².
float largest_gain(const Cell& cell, const Frame& frame, const Point& from, const Point& to);

}  // namespace bluecap::kernels
