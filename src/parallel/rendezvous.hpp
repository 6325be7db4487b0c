#pragma once

#include "parallel/team.hpp"

namespace bluecap {

/// A barrier that this rank gives up after so many seconds, as it must when it may have failed alone.
/// Returns whether all came. If not, the team can do nothing more together.
bool all_arrive(const Team& team, double patience);

}  // namespace bluecap
