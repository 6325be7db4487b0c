#include "operations/analyze.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "density/cell_integrator.hpp"
#include "measure/spectral/band_power.hpp"
#include "operations/figures.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

/// `asked` are the options before they were resolved.
void warn_of_idle_options(const AnalyzeRequest& request, const AnalysisOptions& asked, Observer& observer) {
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
  const int dim = inputs.shape().space.dim;
  if (dim == 1 || (dim == 3 && !request.has_fourier_spectrum(inputs.shape()))) return;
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

/// Where nothing names the domain, points that follow a density are taken to be in a box.
Placement own_placement(const AnalyzeRequest& request) {
  Placement placement = request.placement;
  placement.adopts_shape = request.density.uniform();
  placement.fallback = default_domain(request.density.uniform(), false, false);
  return placement;
}

void load_density(const Team& team, const DensityInput& density, std::int64_t points, SamplingDomain& domain,
                  Observer& observer) {
  if (!density.uniform() && !domain.measures_capacities())
    throw InputError(fmt::format("points cannot be measured against a density on {}", domain.outline().name));
  domain.load_density(team, density, {points}, observer);
  if (const Raster* const raster = domain.density().raster();
      raster != nullptr && domain.outline().space.dim == 2) {
    warn_of_sharp_peaks(*raster, points, "the capacity error", observer);
    require_memory(team, CellIntegrator::bytes_per_cell * static_cast<double>(raster->values.size()),
                   "the density", "scale the image down");
  }
}

/// The options by which memory is estimated. A surface's spectrum limits its own memory.
AnalysisOptions costed_options(const AnalyzeRequest& request, const Shape& input) {
  return request.has_fourier_spectrum(input) ? request.options.resolved(input)
                                             : AnalysisOptions{{}, Part::spatial};
}

}  // namespace

Demand demand(const AnalyzeRequest& request, const Shape& input, int ranks) {
  if (input.points < 2) throw InputError("a set needs at least 2 points to be measured");
  return {input, analysis_bytes(input, costed_options(request, input), ranks)};
}

AnalyzeProblem resolve(const Team& team, const AnalyzeRequest& asked, Observer& observer) {
  // 1. Open the points. A model says where they lie, and otherwise they say it themselves.
  asked.exclude({{"domain", asked.placement.domain.has_value()},
                 {"region", asked.placement.region.has_value()},
                 {"rescale", asked.placement.rescale},
                 {"bounds", asked.placement.bounds.has_value()}});
  std::shared_ptr<SamplingDomain> domain = asked.has_model() ? asked.open_model(team, observer) : nullptr;
  Placement placement = domain ? domain->placement() : own_placement(asked);
  const auto inputs = std::make_shared<InputSets>(
      team, asked.inputs, domain ? reader_into(domain, asked.read_points) : asked.read_points, placement);
  inputs->warn(observer);
  const Shape& shape = inputs->shape();
  if (shape.points < 2) throw InputError("a set needs at least 2 points to be measured");
  if (!domain) domain = domain_of(shape);

  // 2. Load the density. A picture or a grid gives the domain its own shape.
  load_density(team, asked.density, shape.points, *domain, observer);
  placement.extent = domain->outline().space.extent;
  if (placement.extent != shape.space.extent) inputs->place(placement);

  // 3. Settle the options.
  AnalyzeRequest request = asked;
  if (!asked.has_model()) {
    request.placement.domain = shape.space.domain;
    request.placement.region = shape.region;
  }
  request.options.spectrum.in_unit_square = !(placement.rescale && placement.adopts_shape);
  if (!asked.options.cutoff && asked.options.only != Part::spatial) request.options.cutoff = inputs->cutoff();
  request.options = domain->resolve(request.options, shape);
  require_analysis_memory(team, shape, costed_options(request, shape));
  warn_of_idle_options(request, asked.options, observer);
  warn_of_limits(*inputs, request, observer);
  return {std::move(request), inputs, domain};
}

Measured analyze(const Team& team, const AnalyzeProblem& problem, Observer& observer) {
  const SamplingDomain& domain = *problem.domain;
  InputSets& inputs = *problem.inputs;
  const Sets sets{team, inputs.shape(), [&](Range points) { return inputs.read_alone(points); }};
  AnalysisOptions options = problem.request.options;

  // 1. See that the points suit the domain.
  domain.inspect(sets, !domain.density().is_uniform() || inputs.follows_density(), observer);

  // 2. Measure their distances and cells, and then their spectrum.
  Measures measures;
  if (options.only != Part::spectrum)
    measures = spatial_measures(sets, domain.density(), domain.measures_capacities(), observer);
  if (options.only != Part::spatial) measures.spectral = domain.spectrum(sets, options.spectrum, observer);
  if (options.cutoff) measures.band_power = band_power(sets, *options.cutoff, observer);

  // 3. Name the figures.
  settle_rings(measures, options.spectrum, observer);
  Record figures = figures_of(sets.shape, options, measures);
  return {std::move(measures), options, std::move(figures)};
}

}  // namespace bluecap::operations
