#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// Of the pairs that are closer than a least distance.
struct Overlaps {
  std::int64_t pairs = 0;
  double energy = 0;  ///< The sum of their squared shortfalls, over the squared distance.
  double least = 0;   ///< The distance of the closest, if there is one.
};

/// One round of a soft core: for some steps, pairs that are closer than `distance` push each other apart.
/// Points stay where the density is not zero. The result does not depend on the ranks or the threads.
/// Collective; if the observer cancels it, no point has moved.
Overlaps relax(const Team& team, const Density& density, double distance, Share& points, Observer& observer);

}  // namespace bluecap
