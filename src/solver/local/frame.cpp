#include "solver/local/frame.hpp"

#include <algorithm>
#include <limits>

#include "base/assert.hpp"

namespace bluecap {
namespace {

/// The period of a square or a cube takes all 32 bits. Otherwise the domain's width takes 30, so that no
/// difference overflows: a flat domain lies in [0, 1], and a surface in [−1, 1].
double unit_of(const Geometry& geometry) {
  if (geometry.is_periodic() && geometry.measure() == 1) return 0x1p32;
  return geometry.is_flat() ? 0x1p30 : 0x1p29;
}

}  // namespace

Frame::Frame(const Space& space)
    : geometry_(space),
      unit_(unit_of(geometry_)),
      wrapping_distance_(std::numeric_limits<float>::infinity()) {
  BLUECAP_ASSERT(dim() == 2 || dim() == 3);
  for (int axis = 0; axis < dim(); ++axis) BLUECAP_ASSERT(geometry_.extent(axis) <= 1);
  if (!is_periodic()) return;

  if (geometry_.measure() < 1) periodic_metric_.emplace();
  for (int axis = 0; axis < dim(); ++axis) {
    const double period = std::max(std::floor(geometry_.extent(axis) * unit_), 1.0);
    wrapping_distance_ = std::min(wrapping_distance_, static_cast<float>(period * 0x1.fcp-2));
    if (periodic_metric_) periodic_metric_->periods[axis] = static_cast<std::int32_t>(period);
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
  if (is_periodic()) return shifted(from, shift);
  if (!geometry_.is_flat()) {
    Position place{};
    for (int axis = 0; axis < 3; ++axis) place[axis] = static_cast<double>(from[axis] + shift[axis]) / unit_;
    return encode(geometry_.project(place));
  }
  // In a box the projection is done in integers, where it is exact.
  Point to{};
  for (int axis = 0; axis < dim(); ++axis) {
    const std::int64_t free = from[axis] + shift[axis];
    const auto wall = static_cast<std::int64_t>(geometry_.extent(axis) * unit_);
    to[axis] = static_cast<std::int32_t>(std::clamp<std::int64_t>(free, 0, wall));
  }
  return to;
}

}  // namespace bluecap
