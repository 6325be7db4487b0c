#include "operations/make_sets.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "operations/small_sets.hpp"
#include "operations/unused.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

/// Larger sets use all the ranks well, and share their memory.
constexpr std::int64_t most_points_to_deal = 1 << 16;

bool has_small_sets(const SetsRequest& request) {
  return request.sets > 1 && request.sampler.points <= most_points_to_deal;
}

}  // namespace

Demand SetsRequest::demand(const Space& space, bool uniform, int ranks) const {
  const double result =
      16.0 * space.dim * static_cast<double>(sets) * static_cast<double>(sampler.points) / ranks;
  const MethodInfo& method = info_of(sampler.method);
  const auto bytes = uniform && method.uniform_bytes != nullptr ? method.uniform_bytes : method.bytes;
  const double work = bytes(sampler, Geometry(space), has_small_sets(*this) && sets >= ranks ? 1 : ranks);
  return {{space, sets, sampler.points}, work + result};
}

void SetsRequest::check(const Team& team, const Space& space, bool uniform) const {
  if (sampler.points == 0) throw InputError("give the number of points with " + setting("points"));
  limits::require("sets", sets, 1, limits::sets);
  bluecap::check(sampler, Geometry(space), uniform);
  require_memory(
      team, demand(space, uniform, team.size()).bytes, fmt::format("making {} points", sampler.points),
      sampler.method == Method::ccvt
          ? fmt::format("use fewer points or sets, fewer {}, or more nodes", setting("samples_per_site"))
          : "use fewer points or sets");
}

void warn_of_unused(const SamplerOptions& sampler, std::optional<Method> start, Observer& observer) {
  const SamplerOptions plain;
  const MethodInfo& method = info_of(sampler.method);
  const bool has_samples = sampler.method == Method::ccvt || start == Method::ccvt;
  const bool is_random = method.is_deterministic == nullptr || !method.is_deterministic(sampler);
  warn_unused(observer,
              {{"samples_per_site", !has_samples && sampler.samples_per_site != plain.samples_per_site},
               {"moves", !has_samples && sampler.moves != plain.moves},
               {"max_iterations", !method.is_iterative() && sampler.max_iterations},
               {"seed", !is_random && sampler.seed != plain.seed}},
              fmt::format("with the method {}", method.name));
}

Results make_sets(const Team& team, const Density& density, const SetsRequest& request, Observer& observer,
                  const SetHooks& hooks) {
  const Problem first{team, density, request.sampler, request.first_set};
  Checkpoints* const checkpoints =
      request.checkpoints != nullptr && request.checkpoints->enabled() ? request.checkpoints : nullptr;
  if (has_small_sets(request)) return make_small_sets(first, request.sets, hooks, checkpoints, observer);
  SetSequence sequence(first, hooks, checkpoints, team.share(request.sets * request.sampler.points));
  sequence.finish(request.sets, observer);
  return sequence.take_results();
}

}  // namespace bluecap::operations
