#include "operations/analyze.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "density/cell_integrator.hpp"
#include "measure/surface/surface_measures.hpp"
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
          {"frequency_range", spectral ? Value(options.spectrum.range.value_or(0)) : Value()},
          {"noise_floor_db", of(spectral, &SpectralMeasures::noise_floor_db)},
          {"mean_power", of(spectral, &SpectralMeasures::mean_power)},
          {"mean_anisotropy_db", of(spectral, &SpectralMeasures::mean_anisotropy_db)},
          {"alpha", of(spatial, &SpatialStatistics::alpha)},
          {"mean_distance", of(spatial, &SpatialStatistics::mean_distance)},
          {"pentagons", share(5)},
          {"hexagons", share(6)},
          {"heptagons", share(7)},
          {"capacity_error", measures.surface_capacity_error ? figure(*measures.surface_capacity_error)
                                                             : of(planar, &PlanarStatistics::capacity_error)},
          {"energy", of(planar, &PlanarStatistics::energy)},
          {"orientation_order", of(planar, &PlanarStatistics::orientation_order)},
          {"effective_nyquist", of(planar, &PlanarStatistics::effective_nyquist)},
          {"oscillation", of(planar, &PlanarStatistics::oscillation)},
          {"band_power", measures.band_power ? figure(*measures.band_power) : Value()},
          {"local_alpha", of(measures.local, &DifferentialDomain::alpha)},
          {"local_mean_distance", of(measures.local, &DifferentialDomain::mean_distance)}};
}

/// A surface's spectrum has fixed conventions, and its range is known once it is measured.
void settle_rings(const Measures& measures, SpectrumOptions& spectrum, Observer& observer) {
  if (!measures.spectral || measures.spectral->has_picture()) return;
  warn_unused(observer,
              {{"transform", spectrum.transform != Transform::automatic},
               {"amplitude", spectrum.amplitude},
               {"annulus", spectrum.annulus.has_value()}},
              "on a surface");
  spectrum = {Basis::real, Transform::automatic, false, std::ssize(measures.spectral->radial.frequency), {}};
}

/// Points on a flat mesh may be stored without their z.
RawPoints in_three_dimensions(RawPoints raw) {
  raw.space.reset();
  raw.region.reset();
  if (raw.dim != 2) return raw;
  raw.dim = 3;
  raw.geographic = false;
  raw.read = [read = std::move(raw.read)](Range points) {
    const std::vector<double> flat = read(points);
    std::vector<double> raised;
    for (std::size_t i = 0; i < flat.size(); i += 2) raised.insert(raised.end(), {flat[i], flat[i + 1], 0});
    return raised;
  };
  return raw;
}

Measured analyze_on_mesh(const Team& team, AnalyzeRequest& request, Observer& observer,
                         const Approval<Shape>& approve) {
  Placement placement = request.placement;
  request.mesh.exclude({{"domain", placement.domain.has_value()},
                        {"region", placement.region.has_value()},
                        {"rescale", placement.rescale},
                        {"bounds", placement.bounds.has_value()},
                        {"cutoff", request.options.cutoff.has_value()},
                        {"density_image", !request.density.picture.name.empty()},
                        {"density_grid", request.density.grid != nullptr}});
  Mesh mesh = request.mesh.load(team);
  placement.domain = Domain::box;
  placement.region = cube_round(mesh);
  placement.advice = "That is the cube round the mesh; both must be in the same units and place";
  const auto read = [read_points = request.read_points](const std::string& name) {
    return in_three_dimensions(read_points(name));
  };
  const auto inputs = std::make_shared<InputSets>(team, request.inputs, read, placement);
  inputs->warn(observer);
  const Shape& shape = inputs->shape();
  require_analysis_memory(team, shape, AnalysisOptions{{}, Part::spatial}.resolved(shape));
  if (approve) approve(shape);
  warn_of_unused(request, request.options, observer);

  const auto density = density_on(team, std::move(mesh), request.density, shape.points);
  const Sets sets{team, shape, [&](Range points) { return inputs->read_alone(points); }};
  Measures measures = measure_on_mesh(sets, *density, request.options, observer);
  settle_rings(measures, request.options.spectrum, observer);
  Record figures = figures_of(shape, request.options, measures);
  return {inputs, std::move(measures), std::move(figures), density->shared_surface()};
}

}  // namespace

Demand demand(const AnalyzeRequest& request, const Shape& input, int ranks) {
  if (!request.mesh.name.empty()) return {input, analysis_bytes(input, {{}, Part::spatial}, ranks)};
  return {input, analysis_bytes(input, request.options.resolved(input), ranks)};
}

Measured analyze(const Team& team, AnalyzeRequest& request, Observer& observer,
                 const Approval<Shape>& approve) {
  if (!request.mesh.name.empty()) return analyze_on_mesh(team, request, observer, approve);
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
  settle_rings(measures, request.options.spectrum, observer);
  Record figures = figures_of(shape, request.options, measures);
  return {inputs, std::move(measures), std::move(figures)};
}

}  // namespace bluecap::operations
