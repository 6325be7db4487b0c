#pragma once

#include "solver/local/cell.hpp"

namespace bluecap {

/// How the sites move after the exchanges of an iteration.
enum class Motion {
  none,       ///< They stay.
  perturb,    ///< To a random offset from the centroid, so that the cell drifts in that direction.
  overshoot,  ///< Past the centroid, with momentum, which reaches equilibrium in fewer iterations.
  centroid,   ///< To the centroid: step 2 of the paper.
};

/// Moves a site, and adds what that did to `tally`. `noise` is in [0, 1)⁴, and gives the offset for
/// Motion::perturb.
void move_site(Cell& cell, const Frame& frame, Motion motion, const std::array<double, 4>& noise,
               Tally& tally);

}  // namespace bluecap
