#pragma once

#include "measure/spectral/slab_transform.hpp"
#include "samplers/descent/objective.hpp"

namespace bluecap {

/// Lowers an objective by L-BFGS, from `start` or else from white noise.
std::unique_ptr<Optimiser> begin_descent(const Problem& problem, std::unique_ptr<Objective> objective,
                                         const std::optional<Share>& start);

std::unique_ptr<Optimiser> restore_descent(const Problem& problem, std::unique_ptr<Objective> objective,
                                           StateReader& state, History history);

/// MethodInfo::begin and MethodInfo::restore, for a function that makes a problem's objective.
template <auto ObjectiveOf>
std::unique_ptr<Optimiser> begin_on(const Problem& problem, const std::optional<Share>& start) {
  return begin_descent(problem, ObjectiveOf(problem), start);
}
template <auto ObjectiveOf>
std::unique_ptr<Optimiser> restore_on(const Problem& problem, StateReader& state, History history) {
  return restore_descent(problem, ObjectiveOf(problem), state, std::move(history));
}

/// What a descent takes for an energy in that band. It usually converges in so many `steps`, and takes so
/// many `seconds` for each point in all.
Cost descent_cost(const SamplerOptions& options, const FrequencyBand& band, double steps, double seconds,
                  Ranks ranks);

}  // namespace bluecap
