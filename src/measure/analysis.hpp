#pragma once

#include "measure/integration/integration.hpp"
#include "measure/spatial/differential_domain.hpp"
#include "measure/spatial/sph.hpp"
#include "measure/spatial/statistics.hpp"
#include "measure/spectral/radial.hpp"

namespace bluecap {

/// Larger sets skip the figures that need the whole set on each rank, but for a model's capacity error.
inline constexpr std::int64_t most_points_held_whole = 1 << 22;

enum class Part { spectrum, spatial };
inline constexpr std::array<std::string_view, 2> part_names{"spectrum", "spatial"};

struct AnalysisOptions {
  SpectrumOptions spectrum;
  std::optional<Part> only;
  std::optional<double> cutoff = {};  ///< Of the band whose mean power is wanted, over the mean spacing.
  std::optional<SphKernel> sph = {};  ///< The SPH figures use this kernel, or else the default one.

  /// With every choice made for an ensemble in a box or a torus. Throws an InputError if that cannot be
  /// measured so.
  AnalysisOptions resolved(const Shape& shape) const;
};

struct SpectralMeasures {
  Spectrum
      spectrum;  ///< In 3D, its slice at kz = 0. On a surface there is none, and by strips it has no lines.
  RadialCurves radial;
  double noise_floor_db;
  double mean_power;
  double mean_anisotropy_db;

  bool has_picture() const { return spectrum.plane.range_x > 0; }
};

struct Measures {
  std::optional<SpectralMeasures> spectral;
  std::optional<SpatialStatistics> spatial;
  std::optional<double> band_power = {};
  std::optional<double> capacity_error = {};     ///< Where cells are no polygons.
  std::optional<DifferentialDomain> local = {};  ///< Under a density.
  std::optional<SphFigures> sph = {};            ///< In a volume.
  std::optional<double> residual_force = {};     ///< On a 3D torus.
  IntegrationFigures integration = {};           ///< Only a uniform box or torus has these.
};

/// The most memory that an analysis takes on one of `ranks` ranks, with the copy of the points that goes into
/// an HDF5 result. The options are resolved, and `integrates` is what fills_cuboid says.
double analysis_bytes(const Shape& shape, const AnalysisOptions& options, bool integrates, int ranks);

/// The distances between points, and their cells. Where those are no polygons, their capacities are measured
/// only `with_capacities`. Collective.
Measures spatial_measures(const Sets& sets, const Density& density, bool with_capacities,
                          const SphKernel& kernel, Observer& observer);

/// Returns whether the points are meant to fill a box or a torus evenly, so that they have the integration's
/// figures.
bool fills_cuboid(const Shape& shape, const Density& density);

/// Returns whether spatial_measures gives a radial distribution, either the plain one or that in local
/// spacings.
bool has_radial_distribution(const Shape& shape, const Density& density);

/// Of an ensemble in a box or a torus. It warns if that is too small for a good spectrum. The options are
/// resolved. Collective.
SpectralMeasures fourier_spectrum(const Sets& sets, const SpectrumOptions& options, Observer& observer);

}  // namespace bluecap
