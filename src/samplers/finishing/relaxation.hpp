#pragma once

#include "samplers/finishing/cores.hpp"

namespace bluecap {

/// What a round has left.
struct Relaxed {
  Share points;
  ClosePairs close_pairs = {};  ///< These are those of the whole set and of all its classes.
};

/// Runs one round of relaxation: some steps in which the `forces` move each of the `points` that is not kept.
/// The points stay on the domain, where the density is not zero. Another `round` has other probes. The result
/// does not depend on the ranks or the threads. Collective; the observer can cancel it.
Relaxed relax(const Problem& problem, const Share& points, const Forces& forces, std::int64_t round,
              Observer& observer);

}  // namespace bluecap
