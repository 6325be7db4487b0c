#pragma once

#include "measure/sets.hpp"

namespace bluecap {

/// The capacity error of uniform sets in a 3D box or torus. A Voronoi cell's volume is summed over rays from
/// its point, to about 0.1%. Every rank at work on a set holds all of it. Collective.
double volume_capacity_error(const Sets& sets, Observer& observer);

}  // namespace bluecap
