#pragma once

#include "base/random.hpp"
#include "solver/distributed/tessellation.hpp"
#include "solver/levels.hpp"

namespace bluecap {

/// Samples the density, and makes first sites and cells that have no regular pattern. Collective. If a stop
/// is requested it throws Cancelled, and the tessellation is of no use.
void start_afresh(Tessellation& tessellation, const Sampling& sampling, const Random& random,
                  StopRequest& stop);

/// The same, but from given sites, of which the ranks hold consecutive stretches of coordinates. Each site
/// keeps its index in the result. Collective.
void start_from(std::span<const double> sites, Tessellation& tessellation, const Sampling& sampling,
                const Random& random, StopRequest& stop);

/// Sorts the cells along the density's curve, by the median of their samples' tags, and so moves some to
/// other tiles and ranks. After the cells have drifted, this makes the tiles compact and their seams short.
/// The labels go with the cells, which must have equal capacities. Collective.
void regroup(Tessellation& tessellation);

}  // namespace bluecap
