#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// Independent points, drawn from the density.
extern const MethodInfo random_method;

}  // namespace bluecap
