#include "samplers/methods.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/assert.hpp"
#include "base/limits.hpp"
#include "base/setting.hpp"
#include "samplers/ccvt.hpp"
#include "samplers/darts.hpp"
#include "samplers/lattices.hpp"
#include "samplers/lloyd.hpp"
#include "samplers/sequences.hpp"
#include "samplers/stealthy/stealthy.hpp"
#include "samplers/white_noise.hpp"

namespace bluecap {
namespace {

/// In the order of the enumerators of Method.
constexpr std::array table{&ccvt_method,  &lloyd_method,    &random_method,  &grid_method,
                           &hex_method,   &jittered_method, &rank1_method,   &halton_method,
                           &sobol_method, &darts_method,    &stealthy_method};

void check_domain(const MethodInfo& method, const Geometry& geometry, bool uniform) {
  if (!geometry.is_flat() && !method.works_on_surfaces) {
    throw InputError(
        fmt::format("the method {} does not work on {}, where {} do; use it in a 2D box or torus",
                    method.name, geometry.describe(), methods_where(&MethodInfo::works_on_surfaces)));
  }
  if (geometry.is_flat() && geometry.dim() > method.most_dim)
    throw InputError(fmt::format("the method {} is {}D only", method.name, method.most_dim));
  if (geometry.space().extent != Space().extent && !method.fills_rectangles) {
    throw InputError(fmt::format("the method {} fills only a square or a cube; {} fill a rectangle",
                                 method.name, methods_where(&MethodInfo::fills_rectangles)));
  }
  if (geometry.dim() == 1 && (!uniform || method.least_dim > 1)) {
    throw InputError(
        fmt::format("in 1D there are only the methods {}, with no density",
                    methods_where([](const MethodInfo& other) { return other.least_dim == 1; })));
  }
  if (!uniform && !method.follows_density) {
    throw InputError(fmt::format("the method {} cannot follow a density: {} do", method.name,
                                 methods_where(&MethodInfo::follows_density)));
  }
}

}  // namespace

const MethodInfo& info_of(Method method) {
  const auto index = static_cast<std::size_t>(method);
  if (index >= table.size()) throw InputError(fmt::format("there is no method with the number {}", index));
  return *table[index];
}

std::span<const std::string_view> method_names() {
  static const auto names = [] {
    std::array<std::string_view, table.size()> all;
    std::ranges::transform(table, all.begin(), &MethodInfo::name);
    return all;
  }();
  return names;
}

std::string methods_where(const std::function<bool(const MethodInfo&)>& quality) {
  std::vector<std::string_view> names;
  for (const MethodInfo* method : table) {
    if (quality(*method)) names.push_back(method->name);
  }
  BLUECAP_ASSERT(names.size() > 1);
  return fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

void check(const SamplerOptions& options, const Geometry& geometry, bool uniform) {
  limits::require("points", options.points, 1, limits::points);
  limits::require("samples per site", options.samples_per_site, limits::least_samples_per_site,
                  limits::samples_per_site);
  limits::require("iterations", options.max_iterations.value_or(0), 0, INT32_MAX);
  if (!(options.jitter >= 0 && options.jitter <= limits::jitter))
    throw InputError(
        fmt::format("the jitter is {}, but must be from 0 to {}", options.jitter, limits::jitter));
  const MethodInfo& method = info_of(options.method);
  check_domain(method, geometry, uniform);
  if (options.alpha && options.min_distance)
    throw InputError(fmt::format("give {} or {}, not both", setting("alpha"), setting("min_distance")));
  if ((options.alpha || options.min_distance) && !method.keeps_distance)
    throw InputError(fmt::format("{} is for the methods {}",
                                 setting(options.alpha ? "alpha" : "min_distance"),
                                 methods_where(&MethodInfo::keeps_distance)));
  if (options.cutoff && options.method != Method::stealthy)
    throw InputError(setting("cutoff") + " is for the method stealthy");
  if (method.check != nullptr) method.check(options, geometry);
}

std::unique_ptr<Optimiser> begin_set(const Problem& problem, const std::optional<Share>& start) {
  const MethodInfo& method = info_of(problem.options.method);
  BLUECAP_ASSERT(!start || method.is_iterative());
  return method.begin(problem, start);
}

Share make_set(const Problem& problem, Observer& observer) {
  const std::unique_ptr<Optimiser> optimiser = begin_set(problem);
  while (!optimiser->finished()) {
    optimiser->advance(observer);
    problem.team.cancellation_point(observer);
  }
  return optimiser->points();
}

}  // namespace bluecap
