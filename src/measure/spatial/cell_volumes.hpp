#pragma once

#include "density/density.hpp"
#include "measure/sets.hpp"

namespace bluecap {

/// The capacity error of uniform sets in a 3D box or torus. A Voronoi cell's volume is summed over rays from
/// its point, to about 0.1%. Every rank at work on a set holds all of it. Collective.
double volume_capacity_error(const Sets& sets, Observer& observer);

/// The capacity error where cells are no polygons. A cell's capacity is then the number of stratified probes
/// that are nearest to its point. Collective.
double probed_capacity_error(const Sets& sets, const Density& density, Observer& observer);

}  // namespace bluecap
