#include "solver/local/frame.hpp"

#include <algorithm>
#include <cmath>

namespace bluecap {
namespace {

double unit_of(Domain domain) {
  if (domain == Domain::torus) return 0x1p32;
  return domain == Domain::box ? 0x1p30 : 0x1p29;
}

/// Scales a vector to `length`. The centre of the sphere goes to its north pole.
Position with_length(Position vector, double length) {
  const double norm = std::sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
  if (norm == 0) return {0, length, 0};
  for (double& coordinate : vector) coordinate *= length / norm;
  return vector;
}

}  // namespace

Frame::Frame(const Space& space) : space_(space), unit_(unit_of(space.domain)) {}

Position Frame::decode(const Point& point) const {
  Position place{};
  for (int axis = 0; axis < 3; ++axis) {
    place[axis] =
        (wraps() ? static_cast<double>(static_cast<std::uint32_t>(point[axis])) : point[axis]) / unit_;
  }
  return space_.domain == Domain::sphere ? with_length(place, 1) : place;
}

Point Frame::moved(const Point& from, const Shift& shift) const {
  Point to{};
  if (space_.domain == Domain::sphere) {
    Position place{};
    for (int axis = 0; axis < 3; ++axis) place[axis] = static_cast<double>(from[axis] + shift[axis]);
    return encode(with_length(place, 1));
  }
  for (int axis = 0; axis < dim(); ++axis) {
    const std::int64_t free = from[axis] + shift[axis];
    const auto wall = static_cast<std::int64_t>(space_.extent[axis] * unit_);
    to[axis] = static_cast<std::int32_t>(wraps() ? free : std::clamp<std::int64_t>(free, 0, wall));
  }
  return to;
}

}  // namespace bluecap
