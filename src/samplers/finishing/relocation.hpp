#pragma once

#include "samplers/finishing/neighbour_lists.hpp"
#include "samplers/finishing/probes.hpp"
#include "samplers/least_distance.hpp"

namespace bluecap {

struct RelocationLengths {
  Spread spread;
  double margin;          ///< From the walls.
  double least_distance;  ///< No hole counts that is too small for it.
};

/// Held points can fence in a hole, or more points than there is room for, and no small step mends that. This
/// takes the most crowded of the points that `may_leave` to the barest of the `bare` probes, while that gives
/// them more room. Returns the new places by the points' indices, on every rank. Collective.
std::vector<Labelled<Position>> relocations(const DistributedPoints& points, const NeighbourLists& lists,
                                            std::span<const char> may_leave, const Probes& bare,
                                            const Density& density, RelocationLengths lengths);

}  // namespace bluecap
