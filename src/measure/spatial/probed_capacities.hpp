#pragma once

#include "density/density.hpp"
#include "measure/sets.hpp"

namespace bluecap {

/// The capacity error where cells are no polygons. A cell's capacity is then the number of stratified probes
/// that are nearest to its point. Collective.
double probed_capacity_error(const Sets& sets, const Density& density, Observer& observer);

}  // namespace bluecap
