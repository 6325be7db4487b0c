#pragma once

#include "density/environment.hpp"
#include "solver/solver.hpp"

namespace bluecap {

/// The RGB power of each site's cell under a map, as three numbers, for this rank's even share of the sites.
/// Over all sites it sums to the map's integral. Collective.
std::vector<double> cell_powers(const Tessellation& tessellation, const Image& map);

}  // namespace bluecap
