#include "geometry/polygons.hpp"

#include <fmt/format.h>

namespace bluecap {
namespace {

using Ring = Polygons::Ring;

/// Shifts corners by whole turns, so that each side goes the short way. A side of a whole turn, as along the
/// edge of a world map, stays. Returns whether any was shifted.
bool join_across_date_line(Ring& ring) {
  const Ring given = ring;
  ring.push_back(given.front());
  double shift = 0;
  bool has_jumps = false;
  double latitudes = 0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const double step = ring[i][0] - given[i - 1][0];
    if (std::abs(step) > 180 && std::abs(step) < 360 - 1e-6) {
      shift -= std::copysign(360, step);
      has_jumps = true;
    }
    ring[i][0] += shift;
    latitudes += ring[i][1];
  }
  if (shift != 0) {
    const double pole = std::copysign(90, latitudes);
    ring.insert(ring.end(), {{ring.back()[0], pole}, {ring.front()[0], pole}});
  }
  return has_jumps;
}

/// Its part on one side of a meridian, by the method of Sutherland and Hodgman: the east for a `side` of 1.
Ring clipped(const Ring& ring, double meridian, int side) {
  Ring part;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const auto [x, y] = ring[i];
    const auto [next_x, next_y] = ring[(i + 1) % ring.size()];
    if (side * (x - meridian) >= 0) part.push_back(ring[i]);
    if ((x - meridian) * (next_x - meridian) < 0)
      part.push_back({meridian, y + (next_y - y) * (meridian - x) / (next_x - x)});
  }
  return part;
}

}  // namespace

void check_polygons(const Polygons& polygons, const std::string& source) {
  std::int64_t corners = 0;
  for (const std::vector<Ring>& rings : polygons.rings) {
    for (const Ring& ring : rings) {
      corners += std::ssize(ring);
      for (const auto& [x, y] : ring) {
        if (polygons.degrees ? !are_degrees(x, y) : !(std::abs(x) <= 1e50 && std::abs(y) <= 1e50)) {
          throw InputError(fmt::format("{}: a corner is at ({}, {}), but must be {}", source, x, y,
                                       polygons.degrees
                                           ? "a longitude and a latitude in degrees, in that order"
                                           : "finite and within 1e50"));
        }
      }
    }
  }
  if (corners == 0) throw InputError(source + ": it has no polygon, so it encloses nothing");
  if (corners > most_polygon_corners)
    throw InputError(
        fmt::format("{}: it has {} corners, past the limit of {}", source, corners, most_polygon_corners));
}

Box bounds_of(const Ring& ring) {
  Box bounds = Box::empty();
  for (const auto& [x, y] : ring) bounds.include({x, y, 0});
  return bounds;
}

Unwrapped unwrap(const Polygons& polygons) {
  Unwrapped result{{{}, true}, -180, false};
  for (const std::vector<Ring>& rings : polygons.rings) {
    for (const Ring& ring : rings) {
      const auto [low, high] = bounds_of(ring);
      if (low[0] < result.west - 1e-6) result.west = low[0];
      if (high[0] > result.west + 360 + 1e-6) result.west = high[0] - 360;
    }
  }
  for (const std::vector<Ring>& rings : polygons.rings) {
    std::vector<Ring>& parts = result.polygons.rings.emplace_back();
    for (Ring ring : rings) {
      if (ring.size() < 3) continue;
      result.has_jumps |= join_across_date_line(ring);
      const auto [low, high] = bounds_of(ring);
      for (const double shift : {-360, 0, 360}) {
        if (high[0] + shift <= result.west || low[0] + shift >= result.west + 360) continue;
        Ring shifted = ring;
        for (auto& corner : shifted) corner[0] += shift;
        parts.push_back(clipped(clipped(shifted, result.west, 1), result.west + 360, -1));
      }
    }
  }
  return result;
}

}  // namespace bluecap
