#pragma once

#include "base/random.hpp"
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

}  // namespace bluecap
