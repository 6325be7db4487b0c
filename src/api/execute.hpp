#pragma once

#include <bluecap/execution.hpp>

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

}  // namespace bluecap
