#pragma once

#include <functional>

#include "solver/local/cell_graph.hpp"

namespace bluecap {

/// How the sites move after the exchanges of an iteration.
enum class Motion {
  perturb,    ///< To a random offset from the centroid, so that the cell drifts in that direction.
  overshoot,  ///< Past the centroid, with momentum, which reaches equilibrium in fewer iterations.
  centroid,   ///< To the centroid: step 2 of the paper.
};

/// Moves the sites of those `cells` that are active, and keeps the ones that move active. For
/// Motion::overshoot, a step keeps the share `inertia` of the last one. `noise(cell)` is in [0, 1)⁴, and
/// gives the offset for Motion::perturb.
Tally move_sites(const Workspace& workspace, Range cells, Motion motion, float inertia,
                 const std::function<std::array<double, 4>(std::int64_t)>& noise);

/// exchange_samples() for the graph of a tile, whose members are consecutive cells, and then some more rounds
/// of moving its sites to their centroids and exchanging again.
///
/// Near equilibrium each exchange sets off one or two more nearby. Following these while their cells are in
/// the cache is much quicker than coming back for each. Cells that have come to rest stay active for this
/// iteration alone, so it must not be an epoch's first, in which that would hide that they changed.
Tally exchange_and_settle(CellGraph& tile, const Workspace& workspace);

}  // namespace bluecap
