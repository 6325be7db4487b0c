#include "samplers/recipe.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "parallel/memory.hpp"
#include "samplers/lattices.hpp"

namespace bluecap {
namespace {

bool is_one_of(Method method, std::initializer_list<Method> methods) {
  return std::ranges::find(methods, method) != methods.end();
}

void require_within(std::string_view things, std::int64_t count, std::int64_t least, std::int64_t most) {
  if (count >= least && count <= most) return;
  throw InputError(
      fmt::format("the number of {} is {}, but must be from {} to {}", things, count, least, most));
}

}  // namespace

bool is_deterministic(const Recipe& recipe) {
  using enum Method;
  return is_one_of(recipe.method, {grid, hex, halton, sobol}) ||
         (recipe.method == rank1 && recipe.jitter == 0);
}

Space space_for(std::optional<Domain> domain, int dim, bool uniform) {
  require_within("dimensions", dim, 1, 3);
  if (domain == Domain::sphere && !uniform) {
    throw InputError(
        "a density is for the box or the torus; on the sphere, give envmap a latitude-longitude image");
  }
  return {domain.value_or(uniform ? Domain::torus : Domain::box), domain == Domain::sphere ? 3 : dim};
}

void require_recipe_memory(const Team& team, const Recipe& recipe, double bytes) {
  require_memory(team, bytes, fmt::format("making {} points", recipe.points),
                 recipe.method == Method::ccvt
                     ? "use fewer points or sets, fewer --samples-per-site, or more nodes"
                     : "use fewer points or sets");
}

void check(const Recipe& recipe, const Space& space, bool uniform) {
  using enum Method;
  const Method method = recipe.method;
  require_within("points", recipe.points, 1, limits::points);
  require_within("samples per site", recipe.samples_per_site, limits::least_samples_per_site,
                 limits::samples_per_site);
  require_within("iterations", recipe.max_iterations.value_or(0), 0, INT32_MAX);
  if (space.domain == Domain::sphere && !is_one_of(method, {ccvt, random})) {
    throw InputError(fmt::format(
        "the method {} does not work on the sphere, where ccvt and random do; use it in a 2D box or torus",
        name_of(method)));
  }
  if (space.dim == 3 && is_one_of(method, {lloyd, hex, rank1, darts})) {
    throw InputError(fmt::format("the method {} is 2D only", name_of(method)));
  }
  if (space.dim == 1 && (!uniform || !is_one_of(method, {random, grid, jittered, halton, sobol}))) {
    throw InputError(
        "in 1D there are only the methods random, grid, jittered, halton and sobol, with no density");
  }
  if (!uniform && !follows_density(method)) {
    throw InputError(
        fmt::format("the method {} cannot follow a density: ccvt, lloyd and random do", name_of(method)));
  }
  if (is_one_of(method, {grid, jittered})) grid_side(recipe.points, space.dim);
  if (method == hex) hex_layout(recipe.points);
}

double bytes_per_rank(const Recipe& recipe, const Space& space, int ranks) {
  const auto points = static_cast<double>(recipe.points);
  switch (recipe.method) {
    case Method::ccvt:
      return Solver::bytes_per_rank(recipe.solver_options(0), space, ranks);
    case Method::lloyd:
      return 170 * points;
    case Method::darts:
      return 64 * points;
    default:
      return 8.0 * space.dim * points / ranks;
  }
}

}  // namespace bluecap
