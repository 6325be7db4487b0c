#pragma once

#include <algorithm>
#include <numbers>

#include "geometry/geometry.hpp"

namespace bluecap {

/// The Earth is taken for a sphere of its mean radius, in metres. Distances are then right to half a percent.
inline constexpr double earth_radius = 6'371'008.8;

inline constexpr double radians_in_degree = std::numbers::pi / 180;

/// Of a longitude and a latitude in degrees. North is +z, and the longitude 0 is +x.
inline Position direction_of(double longitude, double latitude) {
  const double east = longitude * std::numbers::pi / 180;
  const double north = latitude * std::numbers::pi / 180;
  return {std::cos(north) * std::cos(east), std::cos(north) * std::sin(east), std::sin(north)};
}

/// The straight line between places that are so many metres apart along the ground.
inline double chord_on_earth(double metres) {
  return metres < std::numbers::pi * earth_radius ? 2 * earth_radius * std::sin(metres / (2 * earth_radius))
                                                  : metres;
}

/// The way along the ground between places that are so many metres apart in a straight line.
inline double arc_on_earth(double chord) {
  return 2 * earth_radius * std::asin(std::min(chord / (2 * earth_radius), 1.0));
}

}  // namespace bluecap
