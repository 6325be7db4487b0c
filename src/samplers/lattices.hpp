#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// The centre of each cell of a grid of squares or cubes, and a random point in each.
extern const MethodInfo grid_method;
extern const MethodInfo jittered_method;
/// A hexagonal lattice that closes on the torus.
extern const MethodInfo hex_method;
/// The rank-1 lattice whose points are farthest apart on the torus, perhaps jittered.
extern const MethodInfo rank1_method;

}  // namespace bluecap
