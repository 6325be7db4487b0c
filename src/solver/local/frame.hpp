#pragma once

#include <array>
#include <cstdint>

#include "density/density.hpp"

namespace bluecap {

/// A place in fixed point. Sums and squared distances of these are exact, so they do not depend on the
/// order of the work, and the energy falls strictly with every exchange. In 2D the last coordinate is 0.
using Point = std::array<std::int32_t, 3>;
using Shift = std::array<std::int64_t, 3>;

/// The torus spans all 32 bits, so a difference that wraps is the shortest way round. The other domains
/// leave room, and their differences never wrap.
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

/// Half the torus: beyond this, the nearest image of a point is another one.
inline constexpr float wrapping_distance = 0x1.fcp30F;

/// All that the solver knows of a domain.
class Frame {
 public:
  explicit Frame(const Space& space);

  const Space& space() const { return space_; }
  int dim() const { return space_.dim; }
  bool wraps() const { return space_.domain == Domain::torus; }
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
  Space space_;
  double unit_;
};

}  // namespace bluecap
