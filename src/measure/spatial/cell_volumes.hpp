#pragma once

#include "density/density.hpp"
#include "geometry/kd_tree.hpp"
#include "measure/sets.hpp"

namespace bluecap {

/// Returns the capacity error of uniform sets in a 3D box or torus, from the exact volumes of their cells.
/// Every rank at work on a set holds all of it. Collective.
double volume_capacity_error(const Sets& sets, Observer& observer);

/// Returns the capacities of this rank's even share of a set's points, over their mean. A cell's capacity is
/// the number of the density's stratified probes that are nearest to its point. There are from 256 to
/// `most_a_point` probes for each point, the more the smaller the set is. Collective.
std::vector<double> probed_capacities(const Team& team, const KdTree& tree, std::int64_t points,
                                      const Density& density, std::int64_t most_a_point, Observer& observer);

/// Returns the capacity error from such probes. Collective.
double probed_capacity_error(const Sets& sets, const Density& density, Observer& observer);

}  // namespace bluecap
