#include <bluecap/analyze.hpp>

#include "execute.hpp"
#include "measure/spectral/spectrum_image.hpp"
#include "operations/analyze.hpp"
#include "point_sets.hpp"

namespace bluecap {
namespace {

Analysis public_form(const Measures& measures) {
  Analysis analysis;
  if (const auto& spectral = measures.spectral) {
    analysis.spectrum_width = 2 * spectral->spectrum.plane.range_x;
    analysis.frequency = spectral->radial.frequency;
    analysis.power = spectral->radial.mean;
    analysis.anisotropy_db = spectral->radial.anisotropy_db;
    analysis.noise_floor_db = spectral->noise_floor_db;
    analysis.mean_power = spectral->mean_power;
    analysis.mean_anisotropy_db = spectral->mean_anisotropy_db;
  }
  analysis.band_power = measures.band_power.value_or(Analysis::unmeasured);
  analysis.capacity_error = measures.surface_capacity_error.value_or(Analysis::unmeasured);
  if (const auto& local = measures.local) {
    analysis.local_alpha = local->alpha;
    analysis.local_mean_distance = local->mean_distance;
    analysis.local_radius = local->radius;
    analysis.local_pair_correlation = local->pair_correlation;
    analysis.differential_picture = local->picture;
  }
  if (!measures.spatial) return analysis;
  analysis.alpha = measures.spatial->alpha;
  analysis.mean_distance = measures.spatial->mean_distance;
  if (const auto& planar = measures.spatial->planar) {
    analysis.pentagons = planar->share_by_sides[5];
    analysis.heptagons = planar->share_by_sides[7];
    analysis.energy = planar->energy;
    analysis.hexagons = planar->share_by_sides[6];
    analysis.capacity_error = planar->capacity_error;
    analysis.orientation_order = planar->orientation_order;
    analysis.effective_nyquist = planar->effective_nyquist;
    analysis.oscillation = planar->oscillation;
  }
  return analysis;
}

}  // namespace

Analysis analyze(const std::vector<PointSet>& sets, const AnalyzeOptions& options,
                 const Execution& execution) {
  operations::AnalyzeRequest request;
  request.inputs = {"sets"};
  request.read_points = [source = source_of(sets, request.inputs.front())](const std::string&) {
    return source;
  };
  request.placement.advice = advice_for_outsiders;
  if (!options.spectrum && !options.spatial) return {};
  request.options.spectrum.range = options.range;
  request.options.spectrum.keeps_plane = options.keep_spectrum;
  request.options.cutoff = options.cutoff;
  if (options.spectrum != options.spatial)
    request.options.only = options.spectrum ? Part::spectrum : Part::spatial;
  request.density.expression = options.density;
  if (options.density_grid) request.density.grid = &*options.density_grid;

  if (options.mesh) request.mesh = operations::MeshInput::of(*options.mesh);

  Analysis analysis;
  execute(execution, [&](const Team& team, Observer& observer) {
    const Measures measures = operations::analyze(team, request, observer).measures;
    analysis = public_form(measures);
    if (measures.spectral) analysis.frequency_range = *request.options.spectrum.range;
    if (options.keep_spectrum && measures.spectral && measures.spectral->has_picture())
      analysis.spectrum = whole_plane(team, measures.spectral->spectrum);
  });
  return analysis;
}

}  // namespace bluecap
