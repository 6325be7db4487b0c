#pragma once

#include "operations/request.hpp"
#include "operations/set_sequence.hpp"

namespace bluecap::operations {

/// What generate, stipple, envmap and thin share: the sets to make, with every choice made.
struct SetsToMake {
  std::shared_ptr<const Density> density;
  SamplerOptions sampler;  ///< In the density's space.
  std::int64_t count = 1;
  std::uint64_t first = 0;  ///< Among the seed's independent sets.
  KeptPoints kept = {};
  SetHooks hooks = {};

  /// Throws an InputError if they cannot be made, and warns of options that no method would use.
  void check(Observer& observer) const;

  /// With the memory that sorting each set takes, and that `held` by the inputs.
  Demand demand(Order order, double held) const;
};

/// With `checkpoints`, which may be null, it goes on from their state, saves itself before it is cancelled,
/// and saves the finished sets. Collective.
Results make_sets(const Team& team, const SetsToMake& sets, Checkpoints* checkpoints, Observer& observer);

}  // namespace bluecap::operations
