#pragma once

#include <bluecap/inside.hpp>
#include <vector>

#include "geometry/geometry.hpp"

namespace bluecap {

/// This is a corner of a cell's polygon, with the side that leaves it.
struct Corner {
  static constexpr std::int64_t no_neighbour = -1;

  Position place;
  /// This is the index of the point across the side, if there is one.
  std::int64_t neighbour = no_neighbour;
};

/// A facet is a convex polygon in a plane or in space. Its last corner joins its first.
using Facet = std::vector<Corner>;

/// Returns the x and y of its corners.
Polygons::Ring ring_of(const Facet& facet);

/// This holds the places whose product with `normal` is at most `offset`.
struct HalfSpace {
  Position normal;
  double offset = 0;
  double slack = 0;  ///< A product that differs from the offset by no more than this counts as equal to it.
  std::int64_t neighbour = Corner::no_neighbour;  ///< The sides that it cuts get this label.

  double excess(const Position& place) const { return dot(place, normal) - offset; }
  bool cuts(const Facet& facet) const {
    return std::ranges::any_of(facet, [&](const Corner& corner) { return excess(corner.place) > slack; });
  }

  /// Cuts off the part of a facet that it does not hold, by the method of Sutherland and Hodgman. A facet
  /// that has no area left becomes empty. Returns whether the facet has changed.
  bool clip(Facet& facet) const;
};

}  // namespace bluecap
