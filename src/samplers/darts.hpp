#pragma once

#include "base/random.hpp"
#include "geometry/geometry.hpp"

namespace bluecap {

/// Dart throwing in the unit square or torus: exactly n points, no two closer than 0.75 d_max. A small set
/// can fill up first, and then that distance shrinks until the rest fit.
PointSet throw_darts(const Space& space, std::int64_t n, const Random& random);

}  // namespace bluecap
