#pragma once

#include "density/given_samples.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// Given samples cannot be refined, so all of a run has this many. More cost time in proportion, and gain
/// little once the finishing stage has moved the points.
inline constexpr int most_given_samples = 64;

struct WeightedPlace {
  Position place;
  std::int64_t weight;  ///< Whole, so that sums of them do not depend on the ranks.
};

/// The samples that the solver needs for `options`, drawn from `places` by weight, in equal steps. The ranks
/// give consecutive stretches of the places, in the order of a curve. Some must have weight. Collective.
std::unique_ptr<GivenSamples> draw_samples(const Team& team, std::vector<WeightedPlace> places,
                                           const Space& space, int intrinsic_dim,
                                           const SamplerOptions& options);

}  // namespace bluecap
