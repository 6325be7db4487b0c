#pragma once

#include "geometry/raster.hpp"

namespace bluecap {

/// What draws the dots, when their size is given. Lengths are in the sheet's longer side.
struct Pen {
  double least_radius = 0;  ///< Where the picture is palest.
  double most_radius = 0;   ///< Where it is black.
  bool draws_line = false;  ///< One stroke through the dots, as wide as they are.

  double radius_at(double ink) const;
  /// How many dots on a unit of area cover the share `ink` of it, allowing for their overlap.
  double dots_per_area(double ink) const;
};

/// The radius at which so many dots, overlapping where the picture is dark, cover as much of the sheet as
/// the ink does. The sheet's longer side is 1.
double dot_radius(const Raster& ink, std::int64_t dots);

}  // namespace bluecap
