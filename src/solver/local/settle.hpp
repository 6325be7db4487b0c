#pragma once

#include "solver/local/cell_graph.hpp"

namespace bluecap {

/// exchange_samples() for the graph of a tile, whose members are consecutive cells, and then some more rounds
/// of moving its sites to their centroids and exchanging again.
///
/// Near equilibrium each exchange sets off one or two more nearby. Following these while their cells are in
/// the cache is much quicker than coming back for each. Cells that have come to rest stay active for this
/// iteration alone, so it must not be an epoch's first, in which that would hide that they changed.
Tally exchange_and_settle(CellGraph& tile, const Workspace& workspace);

}  // namespace bluecap
