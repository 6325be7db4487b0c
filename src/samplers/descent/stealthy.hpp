#pragma once

#include "samplers/descent/objective.hpp"
#include "samplers/methods.hpp"

namespace bluecap {

/// Sets with no power below a cutoff, and a least distance.
extern const MethodInfo stealthy_method;

std::unique_ptr<Objective> stealthy_objective(const Problem& problem);

}  // namespace bluecap
