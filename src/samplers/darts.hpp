#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// Dart throwing: exactly n points, no two closer than 0.75 d_max. A small set can fill up first, and then
/// that distance shrinks until the rest fit. Each dart depends on all before it, so every rank throws them
/// all.
extern const MethodInfo darts_method;

}  // namespace bluecap
