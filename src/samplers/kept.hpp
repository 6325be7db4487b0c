#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// Fills in round the problem's kept points. Equal capacities would be wrong for those, as they may crowd. So
/// each claims the samples that are near it, and the optimiser from `make` shares out the rest among the new
/// points. The result has the kept points first.
std::unique_ptr<Optimiser> round_kept_points(const Problem& problem, const MakeOptimiser& make);

/// How many new points fit in the room that the kept ones leave, at the problem's least distance. The
/// problem's count is what would fit without them. Collective.
std::int64_t room_round_kept_points(const Problem& problem);

/// This rank's even share of the problem's kept points followed by the `others`. Collective.
Share after_kept_points(const Problem& problem, Share others);

}  // namespace bluecap
