#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

class Tessellation;

/// Capacity-constrained point distributions.
extern const MethodInfo ccvt_method;

/// Kernel matching, which starts from a coarse set of that kind. The finishing stage does the rest.
extern const MethodInfo kernel_method;

/// Returns the options of that start. It need only get the large scales right, which takes little work.
SamplerOptions coarse_start(SamplerOptions options, const Density& density);

/// The cells of an optimiser that this method made.
const Tessellation& tessellation_of(const Optimiser& ccvt);

}  // namespace bluecap
