#pragma once

#include "solver/local/sweep.hpp"

namespace bluecap {

/// Rotates samples round rings of any length among a sweep's cells, until none pays. Over the sweep's
/// edges the assignment is then optimal, which swaps and triangles alone do not reach.
Tally cancel_cycles(Sweep& sweep, const Workspace& workspace);

}  // namespace bluecap
