#include "operations/generate.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "density/surface_density.hpp"
#include "operations/unused.hpp"
#include "parallel/threads.hpp"
#include "samplers/least_distance.hpp"
#include "samplers/stealthy/stealthy.hpp"

namespace bluecap::operations {
namespace {

using Start = decltype(SetHooks::start);

Space space_of(const GenerateRequest& request) {
  limits::require("dimensions", request.dim, 1, 3);
  Space space{request.domain.value_or(request.density.uniform() &&
                                              (!request.region || request.sampler.method == Method::stealthy)
                                          ? Domain::torus
                                          : Domain::box),
              request.dim};
  if (!Geometry(space).is_flat()) {
    if (request.region)
      throw InputError(setting("region") + " is for a box or a torus, and not for the sphere");
    space.dim = 3;
  } else if (request.region) {
    check_region(*request.region);
    space = bluecap::space_of(*request.region, space.domain);
    if (request.dim != GenerateRequest().dim && request.dim != space.dim)
      throw InputError(
          fmt::format("{} is {}, but the region is {}D", setting("dim"), request.dim, space.dim));
  }
  if (!Geometry(space).is_valid()) throw InputError("there is no such domain");
  return space;
}

std::optional<Method> method_named(std::string_view name) {
  const auto found = std::ranges::find(method_names(), name);
  if (found == method_names().end()) return {};
  return static_cast<Method>(found - method_names().begin());
}

void check_combination(const GenerateRequest& request) {
  if (!request.init.empty() && !info_of(request.sampler.method).is_iterative()) {
    throw InputError(
        fmt::format("{} is for the methods {}", setting("init"), methods_where(&MethodInfo::is_iterative)));
  }
  if (request.sampler.jitter > 0 && request.sampler.method != Method::rank1 &&
      method_named(request.init) != Method::rank1)
    throw InputError(setting("jitter") + " is for the method rank1");
}

void warn_of_unused_settings(const GenerateRequest& request, const Space& space, bool has_init_points,
                             Observer& observer) {
  warn_of_unused(request.sampler, method_named(request.init), observer);
  request.density.warn_of_unused(observer);
  warn_unused(observer, {{"dim", !Geometry(space).is_flat() && request.dim == 1}}, "on the sphere");
  if (has_init_points) return;
  warn_unused(observer,
              {{"bounds", request.placement.bounds.has_value()}, {"rescale", request.placement.rescale}},
              fmt::format("without a file for {}. For points in your own units, use {}", setting("init"),
                          setting("region", "X0:X1,Y0:Y1")));
}

InputSets open_init(const Team& team, const GenerateRequest& request) {
  return {team, {request.init}, request.read_init, request.placement};
}

/// Takes from the start what the request leaves open.
void adopt_init(const Team& team, GenerateRequest& request, Observer& observer) {
  Placement& placement = request.placement;
  const bool is_mapped = placement.bounds || placement.rescale;
  placement.domain = request.domain;
  if (!is_mapped) placement.region = request.region;
  if (is_mapped && request.region) {
    const Space space = space_of(request);
    placement.domain = space.domain;
    placement.extent = space.extent;
  }
  const InputSets start = open_init(team, request);
  start.warn(observer);
  const Shape& shape = start.shape();
  std::int64_t& points = request.sampler.points;
  if (points != 0 && points != shape.points)
    throw InputError(
        fmt::format("{}: it has {} points, but {} were asked for", request.init, shape.points, points));
  if (shape.sets > 1 && request.sets > shape.sets)
    throw InputError(
        fmt::format("{}: it has {} sets, but {} were asked for", request.init, shape.sets, request.sets));
  if (shape.space.dim < request.dim)
    throw InputError(
        fmt::format("{}: its points are {}D, not {}D", request.init, shape.space.dim, request.dim));
  points = shape.points;
  if (request.sets == 1) request.sets = shape.sets;
  const Geometry geometry(shape.space);
  if (!request.domain)
    request.domain = request.density.uniform() || !geometry.is_flat() ? shape.space.domain : Domain::box;
  placement.domain = request.domain;
  if (shape.region) request.region = shape.region;
  request.dim = shape.space.dim;
}

Start start_from_points(const Team& team, GenerateRequest& request, const Space& space) {
  request.placement.extent = space.extent;
  InputSets start = open_init(team, request);
  const Shape shape = start.shape();
  start.read(team.share(shape.sets * shape.points));  // so that a bad point is found before any work
  return [&request, shape](const Problem& problem, Observer&) {
    const auto first = static_cast<std::int64_t>(problem.set - request.first_set) % shape.sets * shape.points;
    const Range own = problem.team.share(shape.points);
    return open_init(problem.team, request).read({first + own.first, first + own.last});
  };
}

/// A method that cannot follow the density starts uniform, and is stretched over the density's box.
Start start_from_method(Method method, SamplerOptions options, const Density& density) {
  options.method = method;
  options.cutoff = options.alpha = options.min_distance = std::nullopt;  // they are for the result
  const MethodInfo& info = info_of(method);
  const bool as_it_is = info.follows_density || (info.fills_rectangles && density.raster() == nullptr);
  const Space unit_space{density.space().domain, density.space().dim};
  check(options, as_it_is ? density.geometry() : Geometry(unit_space), true);
  return [options, as_it_is, unit_space](const Problem& problem, Observer& observer) {
    if (as_it_is) return make_set({problem.team, problem.density, options, problem.set}, observer);
    const Space& space = problem.density.space();
    const UniformDensity unit(unit_space);
    Share share = make_set({problem.team, unit, options, problem.set}, observer);
    for (std::size_t i = 0; i < share.size(); ++i) share[i] *= space.extent[i % space.dim];
    return share;
  };
}

/// The count at which the least distance is the usual alpha. `packing` is d_max for one point.
std::int64_t count_for(double distance, double packing, int intrinsic_dim) {
  const double count = std::pow(usual_alpha * packing / distance, intrinsic_dim);
  if (!(count <= limits::points))
    throw InputError(fmt::format("{} would give {:.3g} points, past the limit of {}", setting("min_distance"),
                                 count, limits::points));
  return std::max<std::int64_t>(static_cast<std::int64_t>(count), 1);
}

/// With the least distance in the space's units. If that is to give the count, it is the one for a uniform
/// density.
SetsRequest sets_of(const GenerateRequest& request, const Space& space) {
  SetsRequest sets = request;
  std::optional<double>& distance = sets.sampler.min_distance;
  if (distance) *distance /= Units::of(request.region).length;
  if (distance && sets.sampler.points == 0)
    sets.sampler.points =
        count_for(*distance, Geometry(space).packing_distance(1), Geometry(space).intrinsic_dim());
  return sets;
}

/// Loads the density, and settles and checks the count.
std::unique_ptr<Density> prepare(const Team& team, GenerateRequest& request, const Space& space,
                                 Observer& observer) {
  const bool uniform = request.density.uniform();
  const bool counts_later = request.sampler.points == 0 && request.sampler.min_distance && !uniform;
  const SetsRequest sets = sets_of(request, space);
  if (!counts_later) sets.check(team, space, uniform);
  auto density = request.density.load(team, {space, request.region, sets.sampler.points}, observer);
  request.sampler.points = counts_later ? count_for(*sets.sampler.min_distance, density->packing_distance(1),
                                                    Geometry(space).intrinsic_dim())
                                        : sets.sampler.points;
  if (counts_later) sets_of(request, space).check(team, space, uniform);
  return density;
}

Results generate_on_mesh(const Team& team, GenerateRequest& request, Observer& observer,
                         const Approval<Shape>& approve) {
  request.mesh.exclude({{"domain", request.domain.has_value()},
                        {"region", request.region.has_value()},
                        {"init", !request.init.empty()},
                        {"density_image", !request.density.picture.name.empty()},
                        {"density_grid", request.density.grid != nullptr}});
  SamplerOptions& sampler = request.sampler;
  if (sampler.method != Method::ccvt && sampler.method != Method::random)
    throw InputError("on a mesh, the method is ccvt or random");
  const bool counts_later = sampler.points == 0 && sampler.min_distance;
  if (!counts_later) request.check(team, Surface::space, false);
  warn_of_unused(sampler, {}, observer);
  request.density.warn_of_unused(observer);

  Mesh mesh = request.mesh.load(team);
  const Region cube = cube_round(mesh);
  SetsRequest sets = request;
  if (sampler.min_distance) sets.sampler.min_distance = *sampler.min_distance / Units::of(cube).length;
  if (counts_later) {
    const double packing = density_on(team, mesh, request.density, 0)->packing_distance(1);
    sampler.points = sets.sampler.points = count_for(*sets.sampler.min_distance, packing, 2);
    sets.check(team, Surface::space, false);
  }
  const auto density = density_on(team, std::move(mesh), request.density, sampler.points);
  request.surface = density->shared_surface();
  if (approve) approve({Surface::space, request.sets, sampler.points, cube});

  Results results = make_sets(team, *density, sets, observer);
  results.ensemble.shape.region = cube;
  std::vector<double>& coordinates = results.ensemble.coordinates;
  in_blocks(std::ssize(coordinates) / 3, 4096, [&](Range block) {
    for (double* point = &coordinates[3 * block.first]; point != coordinates.data() + 3 * block.last;
         point += 3) {
      const SurfacePoint found = request.surface->nearest({point[0], point[1], point[2]});
      std::ranges::copy(Triangle::of(request.surface->mesh(), found.face).at(found.barycentric), point);
    }
  });
  return results;
}

}  // namespace

Demand demand(const GenerateRequest& request, int ranks) {
  if (!request.mesh.name.empty()) return request.demand(Surface::space, false, ranks);
  return sets_of(request, space_of(request)).demand(space_of(request), request.density.uniform(), ranks);
}

Results generate(const Team& team, GenerateRequest& request, Observer& observer,
                 const Approval<Shape>& approve) {
  if (!request.mesh.name.empty()) return generate_on_mesh(team, request, observer, approve);
  const std::optional<Method> init_method = method_named(request.init);
  const bool has_init_points = !request.init.empty() && !init_method;
  if (has_init_points) adopt_init(team, request, observer);
  check_combination(request);
  const Space space = space_of(request);
  request.domain = space.domain;
  if (request.region) request.dim = space.dim;
  if (request.sampler.method == Method::stealthy) fill_in_stealthy_defaults(request.sampler, space.dim);
  const auto density = prepare(team, request, space, observer);
  const MethodInfo& method = info_of(request.sampler.method);
  if (request.sets > 1 && method.is_deterministic != nullptr && method.is_deterministic(request.sampler))
    observer.warn(fmt::format("the method {} is deterministic, so its sets are all the same", method.name));

  warn_of_unused_settings(request, space, has_init_points, observer);

  const std::int64_t points = request.sampler.points;
  if (request.sampler.method == Method::lloyd && density->raster() != nullptr)
    warn_of_sharp_peaks(*density->raster(), points, "Lloyd's method", observer);
  if (approve) approve({density->space(), request.sets, points, request.region});
  SetHooks hooks;
  if (has_init_points) hooks.start = start_from_points(team, request, density->space());
  if (init_method) hooks.start = start_from_method(*init_method, request.sampler, *density);
  Results results = make_sets(team, *density, sets_of(request, space), observer, hooks);
  results.ensemble.shape.region = request.region;
  if (request.region) convert_to_region(*request.region, space.domain, results.ensemble.coordinates);
  return results;
}

}  // namespace bluecap::operations
