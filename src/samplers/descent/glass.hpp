#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// A gravitational glass: a local minimum of the energy of equal charges, where gravity pulls on no point.
/// With a cutoff it is then made stealthy.
extern const MethodInfo glass_method;

}  // namespace bluecap
