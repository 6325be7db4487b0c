#pragma once

#include "operations/request.hpp"
#include "operations/set_sequence.hpp"

namespace bluecap::operations {

/// What generate, stipple, envmap and thin share: the sets to make.
struct SetsRequest {
  SamplerOptions sampler;
  std::int64_t sets = 1;
  std::uint64_t first_set = 0;         ///< Among the seed's independent sets.
  Checkpoints* checkpoints = nullptr;  ///< With these, a cancelled run saves itself first.

  KeptPoints kept = {};

  Demand demand(const DomainOutline& domain, bool uniform, int ranks) const;

  /// Refuses what cannot be made, or does not fit in memory. Collective.
  void check(const Team& team, const DomainOutline& domain, bool uniform) const;
};

/// Warns of options that neither the method nor the one that makes its start would use.
void warn_of_unused(const SamplerOptions& sampler, Observer& observer);

/// Makes the sets of a request that has been checked. Collective.
Results make_sets(const Team& team, const Density& density, const SetsRequest& request, Observer& observer,
                  const SetHooks& hooks = {});

}  // namespace bluecap::operations
