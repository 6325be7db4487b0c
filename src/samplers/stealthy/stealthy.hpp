#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// Sets with no power below a cutoff and a least distance: the zeros of a StealthyEnergy, found by L-BFGS.
extern const MethodInfo stealthy_method;

/// Gives the options their cutoff and alpha, where they leave those open.
void fill_in_stealthy_defaults(SamplerOptions& options, int dim);

}  // namespace bluecap
