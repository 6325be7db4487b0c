#pragma once

#include "geometry/domain_outline.hpp"
#include "measure/sets.hpp"

namespace bluecap::operations {

/// Warns if a set, of which the ranks give shares, leaves much of its domain empty. Collective.
void warn_of_emptiness(const Sets& sets, const DomainOutline& domain, const PointSet& share,
                       Observer& observer);

}  // namespace bluecap::operations
