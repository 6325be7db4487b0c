#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// Where nothing else decides: for stealthy sets, and for a count that follows from a distance.
inline constexpr double usual_alpha = 0.8;

/// The least distance that the options ask for, or 0. `packing` is d_max.
inline double least_distance_of(const SamplerOptions& options, double packing) {
  return options.min_distance.value_or(options.alpha.value_or(0) * packing);
}

/// Throws an InputError, which gives the feasible range "`circumstance`", for a least distance past
/// `most_alpha`.
void require_feasible_distance(const SamplerOptions& options, double packing, double most_alpha,
                               std::string_view circumstance);

/// Runs `first` to its end. Then pairs that are too close push each other apart, until the problem's least
/// distance holds.
std::unique_ptr<Optimiser> keeping_distance(const Problem& problem, std::unique_ptr<Optimiser> first);

/// Null unless the state is of that last stage.
std::unique_ptr<Optimiser> restore_keeping_distance(const Problem& problem, StateReader& state,
                                                    const History& history);

}  // namespace bluecap
