#include "solver/local/frame.hpp"

#include <algorithm>

#include "base/assert.hpp"

namespace bluecap {
namespace {

/// A period takes all 32 bits. Otherwise the domain's width takes 30, so that no difference overflows: a flat
/// domain lies in [0, 1], and a surface in [−1, 1].
double unit_of(const Geometry& geometry) {
  if (geometry.is_periodic()) return 0x1p32;
  return geometry.is_flat() ? 0x1p30 : 0x1p29;
}

}  // namespace

Frame::Frame(const Space& space) : geometry_(space), unit_(unit_of(geometry_)) {
  BLUECAP_ASSERT(dim() == 2 || dim() == 3);
  for (int axis = 0; axis < dim(); ++axis) {
    BLUECAP_ASSERT(is_periodic() ? geometry_.extent(axis) == 1 : geometry_.extent(axis) <= 1);
  }
}

Position Frame::decode(const Point& point) const {
  Position place{};
  for (int axis = 0; axis < 3; ++axis) {
    place[axis] =
        (is_periodic() ? static_cast<double>(static_cast<std::uint32_t>(point[axis])) : point[axis]) / unit_;
  }
  return geometry_.is_flat() ? place : geometry_.project(place);
}

Point Frame::moved(const Point& from, const Shift& shift) const {
  Point to{};
  if (!geometry_.is_flat()) {
    Position place{};
    for (int axis = 0; axis < 3; ++axis) place[axis] = static_cast<double>(from[axis] + shift[axis]) / unit_;
    return encode(geometry_.project(place));
  }
  // In a flat domain the projection is done in integers, where it is exact.
  for (int axis = 0; axis < dim(); ++axis) {
    const std::int64_t free = from[axis] + shift[axis];
    const auto wall = static_cast<std::int64_t>(geometry_.extent(axis) * unit_);
    to[axis] = static_cast<std::int32_t>(is_periodic() ? free : std::clamp<std::int64_t>(free, 0, wall));
  }
  return to;
}

}  // namespace bluecap
