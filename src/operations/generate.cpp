#include "operations/generate.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "operations/gas.hpp"
#include "operations/kept_input.hpp"
#include "operations/ordering.hpp"
#include "parallel/memory.hpp"
#include "samplers/least_distance.hpp"

namespace bluecap::operations {
namespace {

GenerateRequest with_default_domain(GenerateRequest request) {
  if (!request.names_dim && !request.region && request.dim == DomainRequest().dim)
    request.dim = std::max(request.dim, info_of(request.sampler.method).least_dim);
  if (!request.domain && !request.has_model()) {
    request.domain = default_domain(request.density.uniform(), request.region.has_value(),
                                    info_of(request.sampler.method).needs_torus);
  }
  return request;
}

InputSets open_init(const Team& team, const GenerateRequest& request) {
  return {team, {request.init}, request.read_points, request.placement};
}

/// That of given points. A set made under a picture has no region, but has the picture's shape.
std::optional<Region> region_of(const Shape& shape, const DensityInput& density) {
  const bool has_own_shape = density.grid != nullptr || !density.picture.name.empty();
  if (shape.region || has_own_shape || shape.space.extent == Space().extent) return shape.region;
  Region region;
  std::copy_n(shape.space.extent.begin(), shape.space.dim, region.high.begin());
  return region;
}

/// The start gives the count, the sets and the domain, where the request leaves them open.
GenerateRequest with_shape_of_start(const Team& team, GenerateRequest request, Observer& observer) {
  Placement& placement = request.placement;
  const bool is_mapped = placement.bounds || placement.rescale;
  placement.domain = request.domain;
  if (!is_mapped) placement.region = request.region;
  if (is_mapped && request.region) {
    const Space space = outline_of(request).space;
    placement.domain = space.domain;
    placement.extent = space.extent;
  }
  const InputSets start = open_init(team, request);
  start.warn(observer);
  const Shape& shape = start.shape();
  if (is_mapped && !request.region && DomainOutline::of(shape.space).is_cuboid) {
    observer.warn(
        fmt::format("{} maps the start into the unit domain, and the result stays there. To keep the "
                    "start's units, name its rectangle with {} instead",
                    setting(placement.bounds ? "bounds" : "rescale"), setting("region", "X0:X1,Y0:Y1")));
  }

  const std::int64_t points = request.sampler.points;
  if (points != 0 && points != shape.points)
    throw InputError(
        fmt::format("{}: it has {} points, but {} were asked for", request.init, shape.points, points));
  if (shape.sets > 1 && request.sets > shape.sets)
    throw InputError(
        fmt::format("{}: it has {} sets, but {} were asked for", request.init, shape.sets, request.sets));
  if (shape.space.dim < request.dim)
    throw InputError(
        fmt::format("{}: its points are {}D, not {}D", request.init, shape.space.dim, request.dim));

  request.sampler.points = shape.points;
  if (request.sets == 1) request.sets = shape.sets;
  placement.domain = request.domain =
      request.domain.value_or(default_domain(request.density.uniform(), shape.space));
  if (shape.region || !(request.region || is_mapped)) request.region = region_of(shape, request.density);
  request.dim = shape.space.dim;
  request.names_dim = true;
  return request;
}

/// Kept points give the domain where the request leaves it open.
GenerateRequest with_domain_of_kept(const Team& team, GenerateRequest request) {
  if (!request.init.empty())
    throw InputError(fmt::format("give {} or {}, not both", setting("init"), setting("keep")));
  if (request.has_model()) return request;
  Placement placement;
  placement.domain = request.domain;
  placement.region = request.region;
  const Shape shape = InputSets(team, {request.keep}, request.read_points, placement).shape();
  const bool in_own_domain =
      !request.region || shape.space.domain == Domain::torus;  // a region alone asks for a box
  if (!request.domain && in_own_domain)
    request.domain = default_domain(request.density.uniform(), shape.space);
  if (!request.region) request.region = region_of(shape, request.density);
  if (request.dim == DomainRequest().dim) request.dim = shape.space.dim;
  return request;
}

void check_combination(const GenerateRequest& request, Observer& observer) {
  const MethodInfo& method = info_of(request.sampler.method);
  if (!request.init.empty() && !method.is_iterative()) {
    throw InputError(
        fmt::format("{} is for the methods {}", setting("init"), methods_where(&MethodInfo::is_iterative)));
  }
  if (!request.keep.empty() && !method.keeps_points()) {
    throw InputError(
        fmt::format("{} is for the methods {}", setting("keep"), methods_where(&MethodInfo::keeps_points)));
  }
  if (request.order == Order::tour) throw InputError(setting("order", "tour") + " is for stipples");
  if (request.order != Order::none && request.sampler.gas > 0 &&
      request.sampler.gas != request.sampler.points)
    throw InputError(fmt::format("{} would mix the gas with the other points", setting("order")));
  const std::optional<Method> start = method_named(request.init);
  if (request.sampler.jitter == 0 || method.takes_jitter || (start && info_of(*start).takes_jitter)) return;
  // With a model it has always been accepted, so there it must stay a warning.
  if (!request.has_model())
    throw InputError(
        fmt::format("{} is for the method {}", setting("jitter"), methods_where(&MethodInfo::takes_jitter)));
  warn_unused(observer, {{"jitter", true}}, fmt::format("with the method {}", method.name));
}

/// As the samplers take it: the least distance is in the space's units. If that distance is to give the
/// count, the count is the one for a uniform density.
SetsRequest sets_of(const GenerateRequest& request, const DomainOutline& domain) {
  SetsRequest sets = request;
  sets.sampler.start = method_named(request.init);
  std::optional<double>& distance = sets.sampler.min_distance;
  if (distance) *distance /= Units::of(domain.region).length;
  if (distance && sets.sampler.points == 0)
    sets.sampler.points = count_for_distance(*distance, domain.packing_distance(1), domain.intrinsic_dim);
  return sets;
}

/// Returns the count, which it has checked: before the density is loaded, unless the count depends on that.
std::int64_t load_density(const Team& team, const GenerateRequest& request, SamplingDomain& domain,
                          Observer& observer) {
  const DomainOutline outline = domain.outline();
  const bool uniform = request.density.uniform();
  SetsRequest sets = sets_of(request, outline);
  const PointCount count{sets.sampler.points,
                         request.sampler.points == 0 && request.sampler.min_distance && !uniform};
  if (!count.is_upper_bound) sets.check(team, outline, uniform);
  domain.load_density(team, request.density, count, observer);
  if (count.is_upper_bound) {
    sets.sampler.points = count_for_distance(*sets.sampler.min_distance, domain.density().packing_distance(1),
                                             outline.intrinsic_dim);
    sets.check(team, outline, uniform);
  }
  return sets.sampler.points;
}

void warn_of_settings(const GenerateRequest& request, const SamplingDomain& domain, Observer& observer) {
  const MethodInfo& method = info_of(request.sampler.method);
  if (request.sets > 1 && method.is_deterministic != nullptr && method.is_deterministic(request.sampler))
    observer.warn(fmt::format("the method {} is deterministic, so its sets are all the same", method.name));
  warn_of_unused(sets_of(request, domain.outline()).sampler, observer);
  request.density.warn_of_unused(observer);
  if (!request.starts_from_points()) {
    warn_unused(observer,
                {{"bounds", request.placement.bounds.has_value()}, {"rescale", request.placement.rescale}},
                fmt::format("without a file for {}. For points in your own units, use {}", setting("init"),
                            setting("region", "X0:X1,Y0:Y1")));
  }
  if (const Raster* const raster = domain.density().raster(); raster != nullptr && method.takes_cells_as_flat)
    warn_of_sharp_peaks(*raster, request.sampler.points, fmt::format("the method {}", method.name), observer);
}

/// This rank's share of the start of one set. A start of one set serves them all.
Share read_start(const GenerateRequest& request, const Problem& problem) {
  InputSets start = open_init(problem.team, request);
  const Shape shape = start.shape();
  const auto first = static_cast<std::int64_t>(problem.set - request.first_set) % shape.sets * shape.points;
  const Range own = problem.team.share(shape.points);
  return start.read({first + own.first, first + own.last});
}

}  // namespace

DomainOutline outline_of(const GenerateRequest& request) {
  Observer silent;
  return open_domain(Team(), with_default_domain(request), silent)->outline();
}

Demand demand(const GenerateRequest& request, const DomainOutline& domain, int ranks) {
  Demand need = sets_of(request, domain).demand(domain, request.density.uniform(), ranks);
  need.bytes = std::max(need.bytes, ordering_bytes(request.order, need.points.points));
  return need;
}

GenerateProblem resolve(const Team& team, const GenerateRequest& asked, Observer& observer) {
  // 1. Choose the domain, from the model, the options, any given points and the defaults, in that order.
  asked.exclude({{"init", !asked.init.empty()}});
  GenerateRequest request = asked.keep.empty() ? asked : with_domain_of_kept(team, asked);
  if (request.starts_from_points()) request = with_shape_of_start(team, request, observer);
  request = with_default_domain(request);
  check_combination(request, observer);
  const std::shared_ptr<SamplingDomain> domain = open_domain(team, request, observer);
  const int dim = domain->outline().space.dim;
  if (request.region) request.dim = dim;

  // 2. Settle the method's own options, the density and the count.
  if (const auto fill_in = info_of(request.sampler.method).fill_in_defaults) fill_in(request.sampler, dim);
  request.sampler.points = load_density(team, request, *domain, observer);
  check_gas(request.sampler.gas, request.sampler.points);
  warn_of_settings(request, *domain, observer);

  require_memory(team, ordering_bytes(request.order, request.sampler.points), "sorting a set",
                 "use fewer points, or leave out " + setting("order"));

  // 3. Try the start and the kept points, so that a bad one is found before any work.
  if (!request.keep.empty()) {
    request.kept =
        KeptInput{request.keep, request.read_points, domain}.checked(team, request.sampler.points, observer);
    sets_of(request, domain->outline()).check(team, domain->outline(), request.density.uniform());
  }
  check_start(sets_of(request, domain->outline()).sampler, domain->density());
  if (request.starts_from_points()) {
    request.placement.extent = domain->outline().space.extent;
    InputSets start = open_init(team, request);
    start.read(team.share(start.shape().sets * start.shape().points));
  }
  return {std::move(request), domain};
}

Results generate(const Team& team, const GenerateProblem& problem, Observer& observer) {
  const auto& [request, domain] = problem;
  // 1. Make and finish the sets, in the domain's space.
  SetHooks hooks;
  if (request.starts_from_points())
    hooks.start = [&problem](const Problem& set) { return read_start(problem.request, set); };
  Results results = make_sets(team, domain->density(), sets_of(request, domain->outline()), observer, hooks);

  // 2. Sort them.
  if (request.order == Order::progressive)
    sort_sets(team, results.ensemble, progressively(domain->density(), request.kept.count));

  // 3. Hand them over in the user's units, in which the kept points are as they were given.
  results.ensemble.shape.gas = request.sampler.gas;
  if (request.sampler.gas > 0) {
    results.ensemble.smoothing_lengths =
        smoothing_under(domain->density(), results.ensemble, Units::of(domain->outline().region).length);
  }
  domain->deliver(results.ensemble);
  if (!request.keep.empty())
    KeptInput{request.keep, request.read_points, domain}.restore(team, results.ensemble);
  return results;
}

}  // namespace bluecap::operations
