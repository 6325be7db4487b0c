#pragma once

#include <bluecap/execution.hpp>

#include "parallel/team.hpp"

namespace bluecap {

/// Runs `work` on the ranks and threads that the caller asked for.
void execute(const Execution& execution, const std::function<void(const Team&)>& work);

}  // namespace bluecap
