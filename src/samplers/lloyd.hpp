#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// Lloyd's method on exact Voronoi cells, from a given start or else from white noise.
extern const MethodInfo lloyd_method;

}  // namespace bluecap
