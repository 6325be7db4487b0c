#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// Those with which the method `options.start` runs.
SamplerOptions options_of_start(SamplerOptions options);

/// Throws an InputError if that method cannot make the start.
void check_start(const SamplerOptions& options, const Density& density);

/// Runs the method `options.start`, and then the problem's own from that set. `max_iterations` limits each,
/// and both can be saved.
std::unique_ptr<Optimiser> begin_with_start(const Problem& problem);

/// Whether a state is of the first of the two.
bool is_making_start(const StateReader& state);
std::unique_ptr<Optimiser> restore_start(const Problem& problem, StateReader& state, History history);

}  // namespace bluecap
