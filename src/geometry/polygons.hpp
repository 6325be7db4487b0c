#pragma once

#include <bluecap/inside.hpp>

#include "geometry/kd_tree.hpp"

namespace bluecap {

inline constexpr std::int64_t most_polygon_corners = 100'000'000;

/// Whether they could be a longitude and a latitude.
inline bool are_degrees(double x, double y) { return std::abs(x) <= 360 + 1e-6 && std::abs(y) <= 90 + 1e-6; }

/// Throws an InputError that names `source` unless there is a ring, and the corners are finite and in range.
void check_polygons(const Polygons& polygons, const std::string& source);

Box bounds_of(const Polygons::Ring& ring);

/// How sides that span over 180° of longitude were read, where there was doubt: as they stand, or across the
/// date line.
enum class LongSides { none, straight, across };

/// Polygons in degrees, cut so that they lie within one turn of longitudes.
struct Unwrapped {
  Polygons polygons;
  double west;  ///< Where the turn starts: -180, unless the given longitudes leave that range.
  LongSides long_sides = LongSides::none;
};

/// A ring that goes round the globe encloses the nearer pole.
Unwrapped unwrap(const Polygons& polygons);

/// The west and east ends of polygons in degrees. If they cross the date line the first is greater, as in RFC
/// 7946.
std::array<double, 2> longitudes_spanned(const Polygons& polygons);

}  // namespace bluecap
