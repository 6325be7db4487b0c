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

/// An overshooting site steps towards its centroid, along its last step, and the way that its springs push.
struct Overshoot {
  float pull = 2;           ///< This multiplies the way to the centroid.
  float inertia = 0;        ///< This multiplies the site's last step.
  float stiffness = 0;      ///< This multiplies the push of its springs: see Repulsion.
  float spring_length = 0;  ///< This is in root mean square radii of a cell.
};

using Push = std::array<float, 3>;

/// Moves the sites of those `cells` that are active, and keeps the ones that move active. For
/// Motion::overshoot, `pushes` has one for each of them, or none. `noise(cell)` is in [0, 1)⁴, and gives the
/// offset for Motion::perturb.
Tally move_sites(const Workspace& workspace, Range cells, Motion motion, Overshoot overshoot = {},
                 std::span<const Push> pushes = {},
                 const std::function<std::array<double, 4>(std::int64_t)>& noise = {});

/// exchange_samples() for the graph of a tile, whose members are consecutive cells, and then some more rounds
/// of moving its sites to their centroids and exchanging again.
///
/// Near equilibrium each exchange sets off one or two more nearby. Following these while their cells are in
/// the cache is much quicker than coming back for each. Cells that have come to rest stay active for this
/// iteration alone, so it must not be an epoch's first, in which that would hide that they changed.
Tally exchange_and_settle(CellGraph& tile, const Workspace& workspace);

}  // namespace bluecap
