#pragma once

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

/// The memory that it takes on one of `ranks` ranks, the objective aside.
double descent_bytes(std::int64_t points, int dim, int ranks);

}  // namespace bluecap
