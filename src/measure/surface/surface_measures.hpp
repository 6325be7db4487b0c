#pragma once

#include "density/surface_density.hpp"
#include "measure/analysis.hpp"

namespace bluecap {

/// The radial curves of a surface's spectrum. It warns if they end before the first peak.
SpectralMeasures ring_measures(const std::vector<double>& powers, const Shape& shape, Observer& observer);

/// Measures sets whose coordinates are in the cube of the density's surface. Throws an InputError if they do
/// not lie on it. Collective.
Measures measure_on_mesh(const Sets& sets, const SurfaceDensity& density, const AnalysisOptions& options,
                         Observer& observer);

}  // namespace bluecap
