#pragma once

#include "solver/levels.hpp"

namespace bluecap {

/// Samples the density, and makes first sites and cells that have no regular pattern. Collective.
void start_afresh(Tessellation& tessellation, const Sampling& sampling, const Random& random);

/// The same, but from given sites, of which the ranks hold consecutive stretches of coordinates. Each site
/// keeps its index in the result. Collective.
void start_from(std::span<const double> sites, Tessellation& tessellation, const Sampling& sampling,
                const Random& random);

}  // namespace bluecap
