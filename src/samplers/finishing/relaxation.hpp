#pragma once

#include "samplers/finishing/forces.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// What a round has left.
struct Relaxed {
  Share points;
  // These describe the pairs that are still closer than the least distance.
  std::int64_t close_pairs = 0;
  double overlap = 0;  ///< The sum of their squared shortfalls, over the squared distance.
  double closest = 0;  ///< The distance of the closest, if there is one.
};

/// Runs one round of relaxation: some steps in which the `forces` move each of the `points` that is not kept.
/// The points stay on the domain, where the density is not zero. Another `round` has other probes. The result
/// does not depend on the ranks or the threads. Collective; the observer can cancel it.
Relaxed relax(const Problem& problem, const Share& points, const Forces& forces, std::int64_t round,
              Observer& observer);

}  // namespace bluecap
