#pragma once

#include "parallel/team.hpp"

namespace bluecap {

/// A barrier that this rank gives up after so many seconds, as it must when it may have failed alone.
/// Returns whether all came. If not, the team can do nothing more together.
inline bool all_arrive(const Team& team, double patience) {
  return team.size() == 1 || team.transport().all_arrive(patience);
}

}  // namespace bluecap
