#pragma once

#include "solver/distributed/migration.hpp"
#include "solver/distributed/neighbours.hpp"

namespace bluecap {

/// Makes a migration plan for each of some rounds, so that the two cells of every `open` edge have the same
/// temporary owner in one of them. In a round a cell has one owner at most, so the owners work independently.
/// The plans do not depend on the ranks. Collective.
std::vector<std::vector<Transfer>> plan_seam_rounds(const Tessellation& tessellation,
                                                    std::vector<SeamEdge> open, StopRequest& stop);

}  // namespace bluecap
