#pragma once

#include "density/environment.hpp"
#include "solver/solver.hpp"

namespace bluecap {

/// The RGB power of each site's cell, for this rank's even share of the sites. Over all sites it sums to
/// the map's integral. Collective.
std::vector<Colour> cell_powers(const Tessellation& tessellation, const EnvironmentDensity& density);

}  // namespace bluecap
