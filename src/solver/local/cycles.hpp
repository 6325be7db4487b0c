#pragma once

#include <functional>

#include "solver/local/cell_graph.hpp"

namespace bluecap {

/// Rotates samples round cycles of any length in a graph, until none lowers the energy. The assignment is
/// then optimal over the graph's edges, which swaps and rotations among three cells do not achieve.
/// It gives up once `stopped` returns true.
Tally cancel_cycles(CellGraph& graph, const Workspace& workspace, const std::function<bool()>& stopped);

}  // namespace bluecap
