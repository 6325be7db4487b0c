#pragma once

#include <bluecap/execution.hpp>

#include "parallel/team.hpp"

namespace bluecap {

/// Runs `work` on the ranks and threads that the caller asked for, with an observer that calls the caller's
/// functions.
void execute(const Execution& execution, const std::function<void(const Team&, Observer&)>& work);

}  // namespace bluecap
