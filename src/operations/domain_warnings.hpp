#pragma once

#include "measure/sets.hpp"

namespace bluecap::operations {

/// Warns if the first set leaves much of its domain empty, unless it `follows_density`, or if it is on a
/// torus and plainly does not wrap. Collective.
void warn_of_wrong_domain(const Sets& sets, bool follows_density, Observer& observer);

}  // namespace bluecap::operations
