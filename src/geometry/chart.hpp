#pragma once

#include "geometry/kd_tree.hpp"
#include "geometry/region.hpp"

namespace bluecap {

/// The coordinates in which a shape's faces are straight, and its longest side is 1. For most shapes they are
/// also those of the space. Polygons in degrees lie on the globe instead, in a cuboid of metres round them.
class Chart {
 public:
  /// Round a shape with these bounds, in the user's units. Throws an InputError if they are too small for
  /// their distance from the origin.
  static Chart flat(const Box& bounds, int dim);
  /// Round boxes of longitudes and latitudes, all of which lie within the 360° from `west`.
  static Chart on_globe(std::span<const Box> parts, double west);

  /// The space in the user's units, which on the globe are metres.
  const Region& region() const { return region_; }
  /// The box round the shape, in the user's units. No side is shorter than a thousandth of the longest.
  const Region& user_bounds() const { return user_bounds_; }

  Position from_user(const Position& user) const;
  Position to_user(const Position& place) const;
  Position to_space(const Position& place) const;
  /// On the globe, of the ground beneath a place.
  Position from_space(const Position& place) const;
  /// The nearest place of the space that the chart can reach.
  Position onto_ground(const Position& place) const;
  /// A small measure in the space, over the same in the chart.
  double stretch(const Position& place) const;
  /// A length that rounding to the user's units cannot undo.
  double margin() const;

 private:
  Region region_;
  Region user_region_;  ///< The chart in the user's units, with a border round the shape.
  Region user_bounds_;
  Units units_;                 ///< Of the space.
  Position scale_{};            ///< The user's units in one of the chart's, along each axis.
  std::optional<double> west_;  ///< Only on the globe.
};

}  // namespace bluecap
