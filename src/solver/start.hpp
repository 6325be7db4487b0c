#pragma once

#include "solver/levels.hpp"

namespace bluecap {

/// Step 0 of the paper, and a first assignment with no order in it.
void start_afresh(Tessellation& tessellation, const Sampling& sampling, const Random& random);

/// The same round given sites, of which the ranks hold consecutive stretches of coordinates. Each site
/// keeps its place in the order.
void start_from(std::span<const double> sites, Tessellation& tessellation, const Sampling& sampling,
                const Random& random);

}  // namespace bluecap
