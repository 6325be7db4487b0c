#pragma once

#include "density/surface_density.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// Projects the solver's sites onto a mesh. Where it bends within a cell, as at an edge or a tip, that brings
/// some pairs close and leaves some places bare. So under a uniform density, the few sites concerned are then
/// nudged.
///
/// Collective; the observer can cancel it.
Share put_onto_surface(const Team& team, const SurfaceDensity& density, const Share& sites,
                       Observer& observer);

}  // namespace bluecap
