#pragma once

#include <bluecap/convergence.hpp>
#include <span>

#include "geometry/raw_points.hpp"
#include "operations/checkpoints.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// A caller's sets as the source of an operation. They must outlive it. Throws an InputError unless they are
/// of one size and one valid space.
RawPoints source_of(std::span<const PointSet> sets, const std::string& name);

/// Collective.
Convergence convergence_of(const Team& team, const operations::Results& results);

/// The one set of an operation, whole on every rank. Collective.
PointSet whole_set(const Team& team, const operations::Results& results);

}  // namespace bluecap
