#include "operations/make_sets.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "operations/small_sets.hpp"
#include "operations/unused.hpp"
#include "parallel/memory.hpp"
#include "samplers/start.hpp"

namespace bluecap::operations {
namespace {

/// Larger sets use all the ranks well, and share their memory.
constexpr std::int64_t most_points_to_deal = 1 << 16;

bool has_small_sets(const SetsRequest& request) {
  return request.sets > 1 && request.sampler.points <= most_points_to_deal;
}

}  // namespace

Demand SetsRequest::demand(const DomainOutline& domain, bool uniform, int ranks) const {
  const Space& space = domain.space;
  if (sampler.points == 0) return {{space, sets, 0}, domain.bytes(1, uniform)};  // the count is not yet known
  const double result =
      16.0 * space.dim * static_cast<double>(sets) * static_cast<double>(sampler.points) / ranks;
  const MethodInfo& method = info_of(sampler.method);
  const auto bytes_of = [&](const SamplerOptions& options) {
    const MethodInfo& one = info_of(options.method);
    const auto bytes =
        uniform && domain.is_cuboid && one.uniform_bytes != nullptr ? one.uniform_bytes : one.bytes;
    return bytes(options, Geometry(space), has_small_sets(*this) && sets >= ranks ? 1 : ranks);
  };
  const double work = std::max(bytes_of(sampler), sampler.start ? bytes_of(options_of_start(sampler)) : 0);
  constexpr double probe_bytes = 6000;  // for each point, while the kept ones claim their samples
  const bool claims = kept.count > 0 && method.keeping == MethodInfo::Keeping::on_the_rest;
  const double claiming = claims ? probe_bytes * static_cast<double>(sampler.points) / ranks : 0;
  return {{space, sets, sampler.points},
          std::max(work, claiming) + result + domain.bytes(sampler.points, uniform)};
}

void SetsRequest::check(const Team& team, const DomainOutline& domain, bool uniform) const {
  if (sampler.points == 0) throw InputError("give the number of points with " + setting("points"));
  limits::require("sets", sets, 1, limits::sets);
  bluecap::check(sampler, domain, uniform);
  require_memory(
      team, demand(domain, uniform, team.size()).bytes, fmt::format("making {} points", sampler.points),
      info_of(sampler.method).has_samples
          ? fmt::format("use fewer points or sets, fewer {}, or more nodes", setting("samples_per_site"))
          : "use fewer points or sets");
}

void warn_of_unused(const SamplerOptions& sampler, Observer& observer) {
  const SamplerOptions plain;
  const MethodInfo& method = info_of(sampler.method);
  const bool has_samples = method.has_samples || (sampler.start && info_of(*sampler.start).has_samples);
  const bool is_random = method.is_deterministic == nullptr || !method.is_deterministic(sampler);
  warn_unused(observer,
              {{"samples_per_site", !has_samples && sampler.samples_per_site != plain.samples_per_site},
               {"moves", !has_samples && sampler.moves != plain.moves},
               {"finish", !method.is_finished && sampler.finish != plain.finish},
               {"max_iterations", !method.is_iterative() && sampler.max_iterations},
               {"seed", !is_random && sampler.seed != plain.seed}},
              fmt::format("with the method {}", method.name));
}

Results make_sets(const Team& team, const Density& density, const SetsRequest& request, Observer& observer,
                  const SetHooks& hooks) {
  const Problem first{team, density, request.sampler, request.first_set, request.kept};
  Checkpoints* const checkpoints =
      request.checkpoints != nullptr && request.checkpoints->enabled() ? request.checkpoints : nullptr;
  if (has_small_sets(request)) return make_small_sets(first, request.sets, hooks, checkpoints, observer);
  SetSequence sequence(first, hooks, checkpoints, team.share(request.sets * request.sampler.points));
  sequence.finish(request.sets, observer);
  return sequence.take_results();
}

}  // namespace bluecap::operations
