#include "operations/make_sets.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "operations/ordering.hpp"
#include "operations/small_sets.hpp"
#include "samplers/start.hpp"

namespace bluecap::operations {
namespace {

/// Larger sets use all the ranks well, and share their memory.
constexpr std::int64_t most_points_to_deal = 1 << 16;

bool are_small(std::int64_t sets, std::int64_t points) { return sets > 1 && points <= most_points_to_deal; }

}  // namespace

Demand SetsToMake::demand(Order order, double held) const {
  const auto bytes = [sampler = sampler, sets = count, geometry = density->geometry(),
                      even = density->fills_domain_evenly(), has_kept = kept.count > 0, order](int ranks) {
    const auto points = static_cast<double>(sampler.points);
    const auto bytes_of = [&](const SamplerOptions& options) {
      const MethodInfo& one = info_of(options.method);
      return (even && one.uniform_bytes != nullptr ? one.uniform_bytes : one.bytes)(
          options, geometry, are_small(sets, sampler.points) && sets >= ranks ? 1 : ranks);
    };
    constexpr double probe_bytes = 6000;  // for each point, while the kept ones claim their samples
    const bool claims = has_kept && info_of(sampler.method).keeping == MethodInfo::Keeping::on_the_rest;
    const double result = 16.0 * geometry.dim() * static_cast<double>(sets) * points / ranks;
    return result +
           std::max({bytes_of(sampler), sampler.start ? bytes_of(options_of_start(sampler)) : 0,
                     claims ? probe_bytes * points / ranks : 0, ordering_bytes(order, sampler.points)});
  };
  std::string advice = "use fewer points or sets";
  if (order != Order::none) advice += ", no " + setting("order");
  if (info_of(sampler.method).has_samples)
    advice += fmt::format(", fewer {}, or more nodes", setting("samples_per_site"));
  return {bytes, held, fmt::format("making {} points", sampler.points), advice};
}

void SetsToMake::check(Observer& observer) const {
  limits::require("sets", count, 1, limits::sets);
  bluecap::check(sampler, *density);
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
  if (count > 1 && !is_random)
    observer.warn(fmt::format("the method {} is deterministic, so its sets are all the same", method.name));
}

Results make_sets(const Team& team, const SetsToMake& sets, Checkpoints* checkpoints, Observer& observer) {
  const Problem first{team, *sets.density, sets.sampler, sets.first, sets.kept};
  if (are_small(sets.count, sets.sampler.points))
    return make_small_sets(first, sets.count, sets.hooks, checkpoints, observer);

  SetSequence sequence(first, sets.hooks, checkpoints, team.share(sets.count * sets.sampler.points));
  sequence.finish(sets.count, observer);
  // So the work is not lost if an output cannot be written.
  if (info_of(sets.sampler.method).is_iterative()) go_on_if_it_fails(observer, [&] { sequence.save(); });
  return sequence.take_results();
}

}  // namespace bluecap::operations
