#pragma once

#include "density/density.hpp"
#include "geometry/ensemble.hpp"
#include "parallel/team.hpp"

/// The first points of a set may be gas, which a particle load gives smoothing lengths.
namespace bluecap::operations {

/// Ensemble::smoothing_lengths for points that follow a density, and are still in its space. `unit` is that
/// space's in the user's units.
std::vector<double> smoothing_under(const Density& density, const Ensemble& ensemble, double unit);

/// The same for points in the user's units, from their neighbours. Collective.
std::vector<double> measured_smoothing(const Team& team, const Ensemble& ensemble, Observer& observer);

}  // namespace bluecap::operations
