#pragma once

#include "operations/placement.hpp"
#include "parallel/team.hpp"

namespace bluecap::operations {

/// Where the points of a source lie, in its own units.
struct BoundingBox {
  Position low{};
  Position length{};
  /// The mean gap between distinct coordinates. With half of it at either end, the outermost points of a
  /// torus do not fall on each other, and a grid stays a grid.
  Position gap{};
  /// From the outermost points to where walls would give their cells the usual size.
  Position to_walls{};
  double spacing = 0;       ///< The side of a point's share of the box.
  std::int64_t points = 0;  ///< Of all sets.
  bool wraps = true;        ///< Unless the points plainly do not.
};

/// Each rank reads a share of the points. `to_walls` and `wraps` are found only `with_shape`. Collective.
BoundingBox bounding_box(const Team& team, const RawPoints& raw, bool with_shape);

/// Gives each source's mapping the units that fit its box into the domain, without distortion. With
/// `adopt_shape` the domain first takes the boxes' shape.
void fit_bounding_boxes(std::span<const BoundingBox> boxes, std::span<Mapping> mappings, bool adopt_shape);

}  // namespace bluecap::operations
