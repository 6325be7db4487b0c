#pragma once

#include "samplers/finishing/forces.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// Returns the forces of each round that a set needs after the solver, apart from those of a least distance.
std::vector<Forces> rounds_of(const Problem& problem);

/// Returns the forces that separate the pairs that are closer than the least distance.
Forces separation(const SamplerOptions& options, bool keeps_off_walls);

}  // namespace bluecap
