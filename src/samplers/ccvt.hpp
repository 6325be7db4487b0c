#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

class Tessellation;

/// Capacity-constrained point distributions.
extern const MethodInfo ccvt_method;

/// The cells of an optimiser that this method made.
const Tessellation& tessellation_of(const Optimiser& ccvt);

}  // namespace bluecap
