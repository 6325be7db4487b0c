#pragma once

#include "samplers/finishing/neighbour_lists.hpp"
#include "samplers/finishing/probe_visits.hpp"

namespace bluecap {

/// The Voronoi cells round the close pairs, as probes show them at the start of a round. Parting a pair
/// changes its cells' capacities and its neighbours'. With these, the points nearby can make up for that.
struct Capacities {
  /// For each owned point, its capacity over the mean. It is 0 where it was not measured.
  std::vector<float> masses;
  /// For each place in the NeighbourLists: the share of the cell that lies towards that neighbour.
  std::vector<float> shares;
};

/// A pair is close if it is within `closest` local spacings. `spacing` is the mean one, and the halo must
/// cover six of it. Collective.
Capacities measure_capacities(const DistributedPoints& points, const NeighbourLists& lists,
                              const Density& density, double spacing, double closest, std::int64_t round,
                              Observer& observer);

}  // namespace bluecap
