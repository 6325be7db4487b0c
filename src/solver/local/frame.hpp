#pragma once

#include <array>
#include <cstdint>

#include "geometry/geometry.hpp"

namespace bluecap {

/// A place in fixed point. Sums and squared distances of these are exact, so they do not depend on the
/// order of the work, and the energy falls strictly with every exchange. In 2D the last coordinate is 0.
using Point = std::array<std::int32_t, 3>;
using Shift = std::array<std::int64_t, 3>;

/// A period spans all 32 bits, so a difference that overflows is the shortest way round. Domains that are not
/// periodic use fewer bits, and their differences never overflow.
inline std::int32_t difference(std::int32_t to, std::int32_t from) {
  return static_cast<std::int32_t>(static_cast<std::uint32_t>(to) - static_cast<std::uint32_t>(from));
}

inline std::uint64_t distance2(const Point& a, const Point& b) {
  std::uint64_t sum = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const std::int64_t gap = difference(a[axis], b[axis]);
    sum += static_cast<std::uint64_t>(gap * gap);
  }
  return sum;
}

/// Just under half a period. Beyond this distance, another periodic image of a point may be the nearest.
inline constexpr float wrapping_distance = 0x1.fcp30F;

/// A domain in fixed-point coordinates. The solver knows its domain only through this.
class Frame {
 public:
  explicit Frame(const Space& space);

  int dim() const { return geometry_.dim(); }
  bool is_periodic() const { return geometry_.is_periodic(); }
  /// Fixed-point steps in a length of 1.
  double unit() const { return unit_; }

  Point encode(const Position& place) const {
    Point point{};
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] = static_cast<std::int32_t>(static_cast<std::int64_t>(place[axis] * unit_));
    }
    return point;
  }
  /// From dim() coordinates.
  Point encode(const double* place) const {
    return encode(Position{place[0], place[1], dim() == 3 ? place[2] : 0});
  }
  Position decode(const Point& point) const;

  /// The point of the domain that is nearest to `from` + `shift`.
  Point moved(const Point& from, const Shift& shift) const;

 private:
  Geometry geometry_;
  double unit_;
};

}  // namespace bluecap
