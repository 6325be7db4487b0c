#pragma once

#include "density/density.hpp"
#include "operations/placement.hpp"
#include "parallel/team.hpp"

namespace bluecap::operations {

/// How fine a density must be: for so many points, or else for as many as a least distance in the user's
/// units leaves room for.
struct Fineness {
  std::int64_t points = 0;
  std::optional<double> distance = {};
};

/// A domain's density, ready for the samplers and the spatial figures.
struct LoadedDensity {
  std::shared_ptr<const Density> density;
  Placement placement;      ///< That takes points from the user's units to the density's space.
  double unit = 1;          ///< That space's, in the user's units.
  std::int64_t points = 0;  ///< Those that were asked for, or that fit at the distance if they are even.
  double bytes = 0;         ///< That it takes on each rank.
};

/// Completes the domain too: a mesh or a shape gives it its space and its region, and a function on a box or
/// a torus leaves its values as a raster, which can be stored. `name` is that of any mesh or shape, for
/// messages. Throws an InputError. Collective.
LoadedDensity load_density(const Team& team, SamplingDomain& domain, const std::string& name,
                           Fineness fineness, Observer& observer);

/// Refuses a raster that leaves no room to lay it along a curve, and returns that memory. Collective.
double require_raster_memory(const Team& team, const Raster& raster);

/// For work that takes a raster's cells as flat: warns if a peak within a cell holds several of the points.
void warn_of_sharp_peaks(const Raster& raster, std::int64_t points, std::string_view work,
                         Observer& observer);

}  // namespace bluecap::operations
