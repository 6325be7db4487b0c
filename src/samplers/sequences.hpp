#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// The unscrambled low-discrepancy sequences, from index 0.
extern const MethodInfo halton_method;
extern const MethodInfo sobol_method;

/// Point `index` of each, in the unit cube.
Position halton(std::uint32_t index);
Position sobol(std::uint32_t index);

}  // namespace bluecap
