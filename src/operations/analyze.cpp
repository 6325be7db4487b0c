#include "operations/analyze.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "density/cell_integrator.hpp"
#include "operations/domain_warnings.hpp"
#include "operations/unused.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

Raster load_density(const Team& team, const DensityInput& density, const Shape& shape, Observer& observer) {
  const Geometry geometry(shape.space);
  if (!geometry.is_planar()) throw InputError("the capacity error under a density is 2D only");
  Raster raster = density.rasterize(team, {shape.space, shape.region, shape.points}, observer);
  warn_of_sharp_peaks(raster, shape.points, "the capacity error", observer);
  require_memory(team, CellIntegrator::bytes_per_cell * static_cast<double>(raster.values.size()),
                 "the density", "scale the image down");
  return raster;
}

/// `asked` are the options before they were resolved.
void warn_of_unused(const AnalyzeRequest& request, const AnalysisOptions& asked, Observer& observer) {
  request.density.warn_of_unused(observer);
  const bool unused_density = request.options.only == Part::spectrum && !request.density.uniform() &&
                              request.density.picture.name.empty();
  warn_unused(observer, {{"density", unused_density}}, "on a spectrum");
  const SpectrumOptions& spectrum = asked.spectrum;
  if (request.options.only != Part::spatial) {
    const bool replaced =
        spectrum.transform == Transform::exact && request.options.spectrum.transform != Transform::exact;
    return warn_unused(observer, {{"transform", replaced}}, "in 3D");
  }
  warn_unused(observer,
              {{"basis", spectrum.basis != Basis::complex},
               {"transform", spectrum.transform != Transform::automatic},
               {"amplitude", spectrum.amplitude},
               {"range", spectrum.range.has_value()},
               {"annulus", spectrum.annulus.has_value()}},
              "where no spectrum is measured");
}

void warn_of_limits(const InputSets& inputs, const AnalyzeRequest& request, Observer& observer) {
  const Geometry geometry(inputs.shape().space);
  if (!geometry.is_flat())
    observer.warn("spectra and Voronoi cells are for flat domains, so only the distances are measured");
  if (!geometry.is_planar()) return;
  if (request.density.uniform() && request.options.only != Part::spectrum && inputs.follows_density()) {
    observer.warn(fmt::format("these points follow a density; give it with {} or {} for their capacity error",
                              setting("density"), setting("density_image")));
  }
  if (inputs.is_geographic()) {
    observer.warn(
        fmt::format("longitude and latitude are measured as if they were a plane. Project them first, or for "
                    "the whole globe use {}",
                    setting("domain", "sphere")));
  }
}

Record figures_of(const Shape& shape, const AnalysisOptions& options, const Measures& measures) {
  const auto& spectral = measures.spectral;
  const auto& spatial = measures.spatial;
  const PlanarStatistics* const planar = spatial && spatial->planar ? &*spatial->planar : nullptr;
  const auto of = [](const auto& part, auto member) { return part ? figure((*part).*member) : Value(); };
  const auto share = [&](std::size_t sides) {
    return planar != nullptr ? figure(planar->share_by_sides[sides]) : Value();
  };
  return {{"sets", shape.sets},
          {"points", shape.points},
          {"frequency_range", spectral ? Value(*options.spectrum.range) : Value()},
          {"noise_floor_db", of(spectral, &SpectralMeasures::noise_floor_db)},
          {"mean_power", of(spectral, &SpectralMeasures::mean_power)},
          {"mean_anisotropy_db", of(spectral, &SpectralMeasures::mean_anisotropy_db)},
          {"alpha", of(spatial, &SpatialStatistics::alpha)},
          {"mean_distance", of(spatial, &SpatialStatistics::mean_distance)},
          {"pentagons", share(5)},
          {"hexagons", share(6)},
          {"heptagons", share(7)},
          {"capacity_error", of(planar, &PlanarStatistics::capacity_error)},
          {"energy", of(planar, &PlanarStatistics::energy)},
          {"orientation_order", of(planar, &PlanarStatistics::orientation_order)},
          {"effective_nyquist", of(planar, &PlanarStatistics::effective_nyquist)},
          {"oscillation", of(planar, &PlanarStatistics::oscillation)},
          {"band_power", measures.band_power ? figure(*measures.band_power) : Value()}};
}

}  // namespace

Demand demand(const AnalyzeRequest& request, const Shape& input, int ranks) {
  return {input, analysis_bytes(input, request.options.resolved(input), ranks)};
}

Measured analyze(const Team& team, AnalyzeRequest& request, Observer& observer,
                 const Approval<Shape>& approve) {
  const bool uniform = request.density.uniform();
  Placement placement = request.placement;
  if (!uniform) placement.fallback = Domain::box;
  placement.adopts_shape = uniform;
  const auto inputs = std::make_shared<InputSets>(team, request.inputs, request.read_points, placement);
  inputs->warn(observer);
  std::optional<Raster> density;
  if (!uniform) {
    density = load_density(team, request.density, inputs->shape(), observer);
    placement.extent = density->extent(2);
    if (placement.extent != inputs->shape().space.extent) inputs->place(placement);
  }

  const Shape& shape = inputs->shape();
  const Geometry geometry(shape.space);
  const AnalysisOptions asked = request.options;
  request.placement.domain = shape.space.domain;
  request.placement.region = shape.region;
  request.options.spectrum.in_unit_square =
      geometry.has_walls() && !shape.region && !(placement.rescale && uniform);
  if (!asked.cutoff && asked.only != Part::spatial) request.options.cutoff = inputs->cutoff();
  request.options = request.options.resolved(shape);
  if (approve) approve(shape);
  require_analysis_memory(team, shape, request.options);
  warn_of_unused(request, asked, observer);
  warn_of_limits(*inputs, request, observer);

  const Sets sets{team, shape, [&](Range points) { return inputs->read_alone(points); }};
  warn_of_wrong_domain(sets, !uniform || inputs->follows_density(), observer);
  Measures measures = measure(sets, request.options, density ? &*density : nullptr, observer);
  Record figures = figures_of(shape, request.options, measures);
  return {inputs, std::move(measures), std::move(figures)};
}

}  // namespace bluecap::operations
