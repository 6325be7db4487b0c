#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// The finishing stage follows the solver with rounds of relaxation: first those that the method and the
/// domain need, and then as many as a least distance needs. This runs `first` to its end, and then that
/// stage. If the problem needs no round, it returns `first`.
std::unique_ptr<Optimiser> with_finishing(const Problem& problem, std::unique_ptr<Optimiser> first);

/// Returns the greatest alpha that the stage can give to so many points.
double most_finished_alpha(const Density& density, std::int64_t points);

/// Throws an InputError for a least distance that the stage cannot reach.
void check_finishing(SamplerOptions options, const Density& density, std::int64_t kept);

/// Whether a state is of that stage.
bool is_finishing(const StateReader& state);
std::unique_ptr<Optimiser> restore_finishing(const Problem& problem, StateReader& state, History history);

}  // namespace bluecap
