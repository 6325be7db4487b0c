#pragma once

#include "operations/set_sequence.hpp"

namespace bluecap::operations {

/// Makes `sets` sets from the problem `first`, each on one rank if there are enough to go round.
/// `checkpoints`, which may be null, logs each set as it is finished. Collective.
Results make_small_sets(const Problem& first, std::int64_t sets, const SetHooks& hooks,
                        Checkpoints* checkpoints, Observer& observer);

}  // namespace bluecap::operations
