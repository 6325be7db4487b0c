#pragma once

#include <functional>
#include <optional>
#include <string>

#include "geometry/geometry.hpp"

namespace bluecap {

/// What is known of a domain before its density is loaded. That is enough to check a request, and to
/// estimate its memory.
struct DomainOutline {
  std::string name;              ///< For messages, such as "a 2D torus" or "a mesh".
  Space space;                   ///< The coordinates in which it lies. A mesh lies in a cube round it.
  std::optional<Region> region;  ///< That space in the user's units, if there are any.
  int intrinsic_dim = 2;         ///< The directions in which a point can move: 2 on a surface.
  double measure = 1;            ///< Its length, area or volume, in the space's units.
  bool is_cuboid = true;         ///< Whether it is a whole interval, rectangle or cuboid.
  /// The memory that its own description takes on each rank, when it is fine enough for so many points.
  std::function<double(std::int64_t points, bool uniform)> bytes = [](std::int64_t, bool) { return 0.0; };

  /// Of a domain that is all of its space.
  static DomainOutline of(const Space& space, const std::optional<Region>& region = {}) {
    const Geometry geometry(space);
    return {geometry.describe(),
            space,
            region,
            geometry.intrinsic_dim(),
            geometry.measure(),
            geometry.intrinsic_dim() == geometry.dim()};
  }

  double packing_distance(std::int64_t n) const {
    return bluecap::packing_distance(measure, intrinsic_dim, n);
  }
};

}  // namespace bluecap
