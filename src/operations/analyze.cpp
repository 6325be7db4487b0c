#include "operations/analyze.hpp"

#include <fmt/ranges.h>

#include "density/cell_integrator.hpp"
#include "density/surface.hpp"
#include "geometry/class_column.hpp"
#include "measure/spatial/coverage.hpp"
#include "measure/spectral/spectrum.hpp"
#include "measure/surface/surface_spectrum.hpp"
#include "operations/figures.hpp"
#include "operations/load_density.hpp"

namespace bluecap::operations {
namespace {

using Kind = Geometry::Kind;

constexpr double most_empty = 0.1;

/// The share of a flat domain that lies well outside the points' bounding box.
double share_outside(const Box& bounds, const Geometry& geometry, std::int64_t points) {
  // A set in a box keeps half a spacing from the walls, and a few random points may keep further.
  double inside = 1;
  for (int axis = 0; axis < geometry.dim(); ++axis) {
    const double slack = std::max(1.5 * geometry.packing_distance(points) / geometry.extent(axis),
                                  12 / static_cast<double>(points));
    inside *= std::min((bounds.high[axis] - bounds.low[axis]) / geometry.extent(axis) + slack, 1.0);
  }
  return 1 - inside;
}

/// Warns if a set, of which the ranks give shares, leaves much of its domain empty. Collective.
void warn_of_emptiness(const Sets& sets, bool is_cuboid, const PointSet& share, Observer& observer) {
  const Geometry geometry(sets.shape.space);
  const auto [empty, bounds] = coverage_of(sets.team, share);
  const double outside = is_cuboid ? share_outside(bounds, geometry, sets.shape.points) : 0;
  if (std::max(empty, outside) <= most_empty) return;
  std::string advice;
  if (outside > empty / 2) {
    const Units units = Units::of(sets.shape.region);
    std::vector<std::string> spans;
    spans.reserve(geometry.dim());
    for (int axis = 0; axis < geometry.dim(); ++axis)
      spans.push_back(
          fmt::format("{:.7g}:{:.7g}", units.to_user(bounds.low)[axis], units.to_user(bounds.high)[axis]));
    advice = fmt::format(". They span {}: name their own rectangle with {}, or use {}", fmt::join(spans, ","),
                         setting("region"), setting("rescale"));
  } else if (is_cuboid) {
    advice = fmt::format(". If they follow a density or fill a shape, give it with {} or {}",
                         setting("density"), setting("density_image"));
  }
  observer.warn(fmt::format(
      "the points leave about {:.0f}% of the domain empty, but the figures take them to fill it{}",
      100 * std::max(empty, outside), advice));
}

/// Refuses points that are half a spacing from their mesh or their shape. Collective.
void require_near(const Team& team, const AnalyzeProblem& problem, double unit) {
  const Geometry& geometry = problem.density->geometry();
  double farthest2 = 0;
  problem.inputs->check([&](const Position& place, std::int64_t /*index*/) {
    farthest2 = std::max(farthest2, distance2(place, problem.density->project(place)));
  });
  const double farthest = std::sqrt(team.max(farthest2));
  if (farthest < geometry.packing_distance(problem.shape.points) / 2) return;
  throw InputError(
      fmt::format("the points do not lie {}: one is {:.3g} from it. Both must be in the same units and place",
                  geometry.kind() == Kind::surface ? "on the mesh" : "inside the shape", farthest * unit));
}

/// Warns of what shows that sets do not belong in their box, torus or sphere. Collective.
void warn_of_misfit(const Sets& sets, const Geometry& geometry, Observer& observer) {
  const PointSet share = sets.share_of_first();
  const DensitySource& density = sets.shape.density;
  if (density.is_uniform() && !density.is_lost)
    warn_of_emptiness(sets, geometry.kind() == Kind::cuboid, share, observer);
  if (geometry.wrapping() != no_axes && crowds_at_seams(sets.team, share)) {
    observer.warn(
        fmt::format("the points do not wrap: they come much closer across the sides of the torus than "
                    "anywhere near them. Measure them with {}",
                    setting("domain", "box")));
  }
}

/// The options with every choice made that can be made before measuring.
AnalysisOptions options_for(const AnalyzeRequest& request, const AnalyzeProblem& problem) {
  const Geometry& geometry = problem.density->geometry();
  AnalysisOptions options = request.options;
  if (!options.sph) options.sph = problem.inputs->sph();
  if (geometry.kind() == Kind::cuboid) {
    const bool has_own_shape = request.placement.rescale && problem.shape.density.is_uniform();
    options.spectrum.in_unit_square =
        !has_own_shape && geometry.wrapping() == no_axes && !problem.shape.region;
    if (!options.cutoff && options.only != Part::spatial) options.cutoff = problem.inputs->cutoff();
    return options.resolved(problem.shape);
  }
  if (options.cutoff)
    throw InputError(fmt::format("{} is for a 2D or 3D box or torus, and not for {}", setting("cutoff"),
                                 geometry.describe()));
  if (geometry.kind() != Kind::interior) return options;
  if (options.only == Part::spectrum) throw InputError("there is no spectrum inside " + geometry.describe());
  options.only = Part::spatial;
  return options;
}

void warn_of_options(const AnalyzeRequest& request, const AnalyzeProblem& problem, Observer& observer) {
  const AnalysisOptions& options = problem.options;
  const SpectrumOptions& spectrum = request.options.spectrum;
  if (problem.shape.density.is_lost && options.only != Part::spectrum) {
    observer.warn(
        fmt::format("these points follow a density that is not known here, or not the same in all files; "
                    "give it with {}, {} or {} for "
                    "their capacity error",
                    setting("density"), setting("density_grid"), setting("density_image")));
  }
  if (problem.inputs->is_geographic() && problem.shape.space.dim == 2 && !has_model(problem.shape)) {
    observer.warn(
        fmt::format("longitude and latitude are measured as if they were a plane. Project them first, or for "
                    "the whole globe use {}",
                    setting("domain", "sphere")));
  }
  const bool has_idle_density = options.only == Part::spectrum && !request.density.forms().empty() &&
                                request.density.picture.name.empty();
  warn_unused(observer, {{"density", has_idle_density}}, "on a spectrum");
  const bool is_volume = problem.density->intrinsic_dim() == 3;
  warn_unused(observer, {{"sph", request.options.sph && (!is_volume || options.only == Part::spectrum)}},
              is_volume ? "on a spectrum" : "unless the points fill a volume");
  if (options.only != Part::spatial) {
    if (!problem.has_spectrum)
      observer.warn(
          fmt::format("with {} there is no spectrum, as that is the whole mesh's", setting("outer")));
    const bool replaced =
        spectrum.transform == Transform::exact && options.spectrum.transform != Transform::exact;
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

/// A surface's spectrum limits its own memory, and is not counted.
Demand demand_of(const AnalyzeProblem& problem, double held) {
  const bool spectral = problem.has_spectrum && problem.has_fourier_spectrum;
  const AnalysisOptions options =
      problem.has_fourier_spectrum ? problem.options : AnalysisOptions{{}, Part::spatial};
  const Raster* const raster = problem.shape.space.dim == 2 ? problem.density->raster() : nullptr;
  const double sums =
      raster != nullptr ? CellIntegrator::bytes_per_cell * static_cast<double>(raster->values.size()) : 0;
  const Shape size{{problem.shape.space}, problem.shape.sets, problem.shape.points};
  const bool integrates = fills_cuboid(problem.shape, *problem.density);
  const auto bytes = [=](int ranks) { return sums + analysis_bytes(size, options, integrates, ranks); };
  if (!spectral) return {bytes, held, "the analysis", "use fewer sets, or more nodes"};
  return {bytes, held, fmt::format("a spectrum with the range {}", options.spectrum.range.value()),
          fmt::format("lower {}, use {}, or use more nodes", setting("range"), setting("only", "spatial"))};
}

/// Cells that are no polygons are measured by probes, which is slow, and needs the whole set on each rank.
bool measures_capacities(const AnalyzeProblem& problem) {
  const Geometry& geometry = problem.density->geometry();
  if (has_model(problem.shape)) return true;
  const bool is_wanted =
      geometry.kind() == Kind::sphere ? !problem.density->is_uniform() : geometry.dim() > 1;
  return is_wanted && problem.shape.points <= most_points_held_whole;
}

std::optional<SpectralMeasures> spectrum_of(const Sets& sets, const Density& density,
                                            const SpectrumOptions& options, Observer& observer) {
  const Geometry& geometry = density.geometry();
  if (geometry.kind() == Kind::cuboid) {
    if (std::ranges::count(geometry.wrapping(), true) < geometry.dim())
      observer.warn("the set is not periodic, so its spectrum shows the box's walls along the axes");
    return fourier_spectrum(sets, options, observer);
  }
  const RingPowers powers = geometry.kind() == Kind::sphere
                                ? sphere_spectrum(sets, options.range, observer)
                                : mesh_spectrum(sets, *density.surface(), options.range, observer);
  if (powers.empty()) return {};
  return ring_measures(powers, sets.shape, observer);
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

/// If one class is measured and the request lists a density for each, this returns that class's density.
DensityInput density_to_measure_under(const AnalyzeRequest& request) {
  if (!request.only_class) return request.density;
  const std::vector<DensityInput> listed = request.listed_densities();
  if (listed.empty()) return request.density;
  if (*request.only_class >= std::ssize(listed))
    throw InputError(fmt::format("{} has {} values, so none for class {}", setting("density"), listed.size(),
                                 *request.only_class));
  return listed[*request.only_class];
}

}  // namespace

AnalyzeProblem resolve(const Team& team, const AnalyzeRequest& request, Observer& observer) {
  // 1. Open the points, and find where they lie.
  const auto reader = [read = request.read_points, which = request.only_class](const std::string& name) {
    return which ? one_class_of(read(name), *which) : read(name);
  };
  const auto inputs = std::make_shared<InputSets>(team, request.inputs, reader);
  const std::int64_t points = inputs->shape().points;
  DomainRequest where = request;
  where.density = density_to_measure_under(request);
  where.placement.adopts_shape = true;
  SamplingDomain domain = domain_of_sets(team, where, *inputs, observer);

  // 2. Load the density. A mesh or a shape has a space of its own, in which the points are measured.
  if (points < 2) throw InputError("a set needs at least 2 points to be measured");
  const LoadedDensity loaded =
      load_density(team, domain, request.model_name(inputs->name()), {points}, observer);
  const Record choices = choices_of(domain);
  if (has_model(domain)) {
    inputs->place(loaded.placement);
    domain.space = inputs->shape().space;
    domain.region = inputs->shape().region;
  }
  inputs->warn(observer);
  AnalyzeProblem problem{
      {domain, inputs->shape().sets, points, inputs->shape().classes}, inputs, loaded.density, {}};

  // 3. Settle the options.
  problem.options = options_for(request, problem);
  problem.has_spectrum = problem.options.only != Part::spatial && !domain.outer;
  problem.has_fourier_spectrum = loaded.density->geometry().kind() == Kind::cuboid;
  problem.choices = choices;
  problem.demand = demand_of(problem, loaded.bytes + inputs->held_bytes());
  warn_of_options(request, problem, observer);
  if (const Raster* const raster = loaded.density->raster(); raster != nullptr && domain.space.dim == 2)
    warn_of_sharp_peaks(*raster, points, "the capacity error", observer);

  // 4. Read the points, so that a bad one is found before any work.
  has_model(domain) ? require_near(team, problem, loaded.unit) : inputs->check();
  return problem;
}

Measured analyze(const Team& team, const AnalyzeProblem& problem, Observer& observer) {
  problem.demand.require(team);
  const Density& density = *problem.density;
  const Sets sets{team, problem.shape, [&](Range points) { return problem.inputs->read_alone(points); }};
  AnalysisOptions options = problem.options;
  if (!has_model(problem.shape)) warn_of_misfit(sets, density.geometry(), observer);

  // 1. Measure the distances and the cells, and then the spectrum.
  Measures measures;
  if (options.only != Part::spectrum)
    measures = spatial_measures(sets, density, measures_capacities(problem),
                                options.sph.value_or(SphKernel()), observer);
  if (problem.has_spectrum) measures.spectral = spectrum_of(sets, density, options.spectrum, observer);
  if (options.cutoff) measures.band_power = band_power(sets, *options.cutoff, observer);

  // 2. Name the figures.
  settle_rings(measures, options.spectrum, observer);
  Record figures = figures_of(sets.shape, options, measures);
  return {std::move(measures), options, std::move(figures)};
}

}  // namespace bluecap::operations
