#pragma once

#include <bluecap/convergence.hpp>
#include <bluecap/execution.hpp>
#include <span>

#include "geometry/raw_points.hpp"
#include "operations/checkpoints.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Runs `work` on the ranks and threads that the caller asked for, with an observer that calls the caller's
/// functions.
void execute(const Execution& execution, const std::function<void(const Team&, Observer&)>& work);

/// Resolves the request there, and unless it is a dry run calls `solve(team, problem, observer)`.
template <class Request, class Solve>
void execute(const Execution& execution, const Request& request, const Solve& solve) {
  execute(execution, [&](const Team& team, Observer& observer) {
    const auto problem = resolve(team, request, observer);
    execution.dry_run ? problem.demand.require(team) : solve(team, problem, observer);
  });
}

/// A caller's sets as the source of an operation. They must outlive it. Throws an InputError unless they are
/// of one size and one valid space.
RawPoints source_of(std::span<const PointSet> sets, const std::string& name);

/// Collective.
Convergence convergence_of(const Team& team, const operations::Results& results);

/// The one set of an operation, whole on every rank. Collective.
PointSet whole_set(const Team& team, const operations::Results& results);

}  // namespace bluecap
