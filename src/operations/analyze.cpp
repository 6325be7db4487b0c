#include "operations/analyze.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "density/cell_integrator.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

Raster load_density(const Team& team, const DensityInput& density, const Shape& shape, Observer& observer) {
  const Geometry geometry(shape.space);
  if (!geometry.is_planar()) throw InputError("the capacity error under a density is 2D only");
  Raster raster = density.rasterize(team, geometry, shape.points, observer);
  require_memory(team, CellIntegrator::bytes_per_cell * static_cast<double>(raster.values.size()),
                 "the density", "scale the image down");
  return raster;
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
          {"oscillation", of(planar, &PlanarStatistics::oscillation)}};
}

}  // namespace

Demand demand(const AnalyzeRequest& request, const Shape& input, int ranks) {
  return {input, analysis_bytes(input, request.options.resolved(input), ranks)};
}

Measured analyze(const Team& team, AnalyzeRequest& request, Observer& observer,
                 const Approval<Shape>& approve) {
  if (!request.density.uniform()) request.placement.fallback = Domain::box;
  const auto inputs =
      std::make_shared<InputSets>(team, request.inputs, request.read_points, request.placement);
  inputs->warn(observer);
  const Shape& shape = inputs->shape();
  request.placement.domain = shape.space.domain;
  request.options = request.options.resolved(shape);
  if (approve) approve(shape);
  require_analysis_memory(team, shape, request.options);
  if (shape.space.dim == 3)
    observer.warn("spectra and Voronoi cells are 2D only, so only the distances are measured");

  std::optional<Raster> density;
  if (!request.density.uniform()) {
    density = load_density(team, request.density, shape, observer);
    inputs->confine(density->extent(2));
  } else if (shape.space.dim == 2 && request.options.only != Part::spectrum && inputs->follows_density()) {
    observer.warn(fmt::format("these points follow a density; give it with {} or {} for their capacity error",
                              setting("density"), setting("density_image")));
  }
  const Sets sets{team, shape, [inputs](Range points) { return inputs->read_alone(points); }};
  Measures measures = measure(sets, request.options, density ? &*density : nullptr, observer);
  Record figures = figures_of(shape, request.options, measures);
  return {sets, std::move(measures), std::move(figures)};
}

}  // namespace bluecap::operations
