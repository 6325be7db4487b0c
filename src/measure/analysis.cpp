#include "measure/analysis.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "geometry/geometry.hpp"
#include "measure/spectral/band_power.hpp"
#include "measure/spectral/solid_spectrum.hpp"
#include "measure/spectral/strips.hpp"
#include "measure/surface/surface_measures.hpp"
#include "measure/surface/surface_spectrum.hpp"
#include "parallel/memory.hpp"

namespace bluecap {
namespace {

constexpr double most_cutoff = 8;

/// The advice of sections 3.1 to 3.3 of Schlömer and Deussen.
void advise(const Shape& shape, const SpectrumOptions& options, Observer& observer) {
  if (shape.points < 1024) {
    observer.warn(
        fmt::format("a spectrum of {} points is coarse; 1024 or more are recommended", shape.points));
  }
  if (shape.sets > 1 && shape.sets < 10 && !options.amplitude) {
    observer.warn(
        fmt::format("the mean of {} periodograms is noisy; 10 sets or more are recommended, and 100 are best",
                    shape.sets));
  }
  if (Geometry(shape.space).has_walls()) {
    observer.warn("the set is not periodic, so its spectrum shows the box's walls along the axes");
  }
}

SpectralMeasures measure_spectrum(const Sets& sets, const SpectrumOptions& options, Observer& observer) {
  if (!Geometry(sets.shape.space).is_flat())
    return ring_measures(sphere_spectrum(sets, options.range, observer), sets.shape, observer);
  advise(sets.shape, options, observer);
  Spectrum spectrum;
  RadialCurves radial;
  if (sets.shape.space.dim == 3) {
    SolidSpectrum solid = solid_spectrum(sets, options, observer);
    spectrum = std::move(solid.slice);
    radial = std::move(solid.radial);
  } else if (goes_by_strips(sets.shape, options)) {
    spectrum.plane = options.plane(sets.shape);
    radial = radial_curves_by_strips(sets, options, observer);
  } else {
    spectrum = mean_spectrum(sets, options, observer);
    radial = radial_curves(sets.team, spectrum, *options.annulus);
  }
  if (radial.overall_mean == 0) {
    throw InputError(fmt::format(
        "the spectrum is zero at every frequency up to {}, as a lattice's is below its first peak; "
        "raise the range",
        *options.range));
  }
  const double power = options.amplitude ? radial.overall_mean_square * static_cast<double>(sets.shape.points)
                                         : radial.overall_mean;
  const double anisotropy = radial.mean_anisotropy_db(*options.range);
  return {std::move(spectrum), std::move(radial), noise_floor_db(options, sets.shape.sets), power,
          anisotropy};
}

double flat_spectrum_bytes(const Shape& shape, const SpectrumOptions& options, int group) {
  if (shape.space.dim == 3) return solid_spectrum_bytes(shape, options, group);
  return (goes_by_strips(shape, options) ? strips_bytes : spectrum_bytes)(shape, options, group);
}

}  // namespace

AnalysisOptions AnalysisOptions::resolved(const Shape& shape) const {
  if (shape.points < 2) throw InputError("a set needs at least 2 points to be measured");
  const Geometry geometry(shape.space);
  if (cutoff && (!geometry.is_flat() || geometry.dim() == 1 || !(*cutoff > 0 && *cutoff <= most_cutoff)))
    throw InputError(fmt::format("{} must be above 0 and up to {}, and is for a 2D or 3D box or torus",
                                 setting("cutoff"), most_cutoff));
  if (!geometry.is_flat()) return *this;  // its range is known once it is measured
  const AnalysisOptions all{spectrum.resolved(shape), only, cutoff};
  if (only != Part::spatial && (*all.spectrum.range < 1 || *all.spectrum.range > limits::frequency_range)) {
    throw InputError(
        fmt::format("the frequency range {} is outside the limits of 1 to {}; choose another range",
                    *all.spectrum.range, limits::frequency_range));
  }
  return all;
}

double analysis_bytes(const Shape& shape, const AnalysisOptions& options, int ranks) {
  const int group = group_size(shape, ranks);
  const double spectral = options.only == Part::spatial || !Geometry(shape.space).is_flat()
                              ? 0
                              : flat_spectrum_bytes(shape, options.spectrum, group);
  const double spatial = options.only == Part::spectrum ? 0 : spatial_bytes(shape, group);
  const double copy = 16.0 * shape.space.dim * static_cast<double>(shape.points * shape.sets) / ranks;
  return copy +
         std::max({spectral, spatial, options.cutoff ? band_power_bytes(shape, *options.cutoff, group) : 0});
}

void require_analysis_memory(const Team& team, const Shape& shape, const AnalysisOptions& options) {
  const bool spectral = options.only != Part::spatial;
  require_memory(
      team, analysis_bytes(shape, options, team.size()),
      spectral ? fmt::format("a spectrum with the range {}", *options.spectrum.range) : "the analysis",
      spectral
          ? fmt::format("lower {}, use {}, or use more nodes", setting("range"), setting("only", "spatial"))
          : "use fewer sets, or more nodes");
}

Measures measure(const Sets& sets, const AnalysisOptions& options, const Raster* density,
                 Observer& observer) {
  Measures measures;
  if (options.only != Part::spectrum) measures.spatial = spatial_statistics(sets, density, observer);
  if (options.only != Part::spatial) measures.spectral = measure_spectrum(sets, options.spectrum, observer);
  if (density != nullptr && measures.spatial && sets.shape.points <= DifferentialDomain::most_points) {
    const double mean = std::accumulate(density->values.begin(), density->values.end(), 0.0) /
                        static_cast<double>(density->values.size());
    const double spacing = Geometry(sets.shape.space).packing_distance(sets.shape.points);
    measures.local = differential_domain(
        sets,
        [&](const Position& place) {
          return spacing * std::sqrt(mean / density->values[density->cell_at(place)]);
        },
        observer);
  }
  if (options.cutoff) measures.band_power = band_power(sets, *options.cutoff, observer);
  return measures;
}

}  // namespace bluecap
