#pragma once

#include "geometry/geometry.hpp"

/// bluecap computes in a Space, which starts at the origin and whose longest side is 1. A Region is the same
/// place in the user's units.
namespace bluecap {

/// Throws an InputError unless the region has one to three axes, on each of which it is long enough to hold
/// distinct points.
void check_region(const Region& region);

int dim_of(const Region& region);

/// The space of the region's shape, which repeats along those axes.
Space space_of(const Region& region, const Axes& wrapping = {});

/// The region of a space in its own units.
Region whole_region(const Space& space);

/// Those bounds, with any side that is too short for a region made longer.
Region region_round(const Position& low, const Position& high, int dim);

/// Reads a list such as "y,z", or "none". Throws an InputError.
Axes parse_axes(std::string_view text);
std::string format_axes(const Axes& axes);

/// Reads X0:X1,Y0:Y1[,Z0:Z1], or X0:X1 in 1D, and checks it. Throws an InputError.
Region parse_region(std::string_view text);
/// With the digits that read back exactly.
std::string format_region(const Region& region);

/// The map between a space and the user's units.
struct Units {
  Position origin{};
  double length = 1;  ///< Of the space's longest side.

  static Units of(const std::optional<Region>& region);

  Position to_user(const Position& place) const {
    return {origin[0] + place[0] * length, origin[1] + place[1] * length, origin[2] + place[2] * length};
  }
  double from_user(double coordinate, int axis) const { return (coordinate - origin[axis]) / length; }
};

/// Takes coordinates from the region's space to its units. Rounding puts none outside the region, and none on
/// the far side of an axis that wraps.
void convert_to_region(const Region& region, const Geometry& geometry, std::vector<double>& coordinates);

}  // namespace bluecap
