#pragma once

#include "solver/distributed/tessellation.hpp"

namespace bluecap {

/// Sorts the cells along the density's curve, by the median of their samples' tags, and so moves some to
/// other tiles and ranks. After the cells have drifted, this makes the tiles compact and their seams short.
/// The labels go with the cells, which must have equal capacities. Collective.
void regroup(Tessellation& tessellation);

}  // namespace bluecap
