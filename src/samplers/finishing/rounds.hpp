#pragma once

#include "samplers/finishing/relaxation.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// The kinds of round of the finishing stage. Each gives a Relaxation its aims. They are collective, and
/// their results do not depend on the ranks or the threads. If the observer cancels one, no point has moved.

struct SetToFinish {
  const Team& team;
  const Density& density;
  Share& points;
  std::int64_t held = 0;      ///< So many of the set's first points stay where they are.
  double least_distance = 0;  ///< That the set must keep in the end.
};

/// The most that a set needs. It is 0 where the solver's points are sure to be even.
std::int64_t rounds_of_evening(const Density& density, std::int64_t held);

/// Where the domain has displaced the centroids, close pairs part, bare places draw their nearest points, and
/// the cells round those pairs keep their capacities. On thin strokes the gaps become equal. `rounds_left`
/// counts this one. Returns whether any point has moved.
bool even_out(const SetToFinish& set, std::int64_t rounds_left, Observer& observer);

/// Pairs that are closer than the least distance push each other apart. Returns what is left of them.
Overlaps part_pairs(const SetToFinish& set, bool keeps_off_walls, Observer& observer);

}  // namespace bluecap
