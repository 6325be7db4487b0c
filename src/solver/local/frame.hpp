#pragma once

#include <optional>

#include "geometry/geometry.hpp"
#include "solver/local/metric.hpp"
#include "solver/local/sample_layout.hpp"

namespace bluecap {

/// A domain in fixed-point coordinates. The solver knows its domain only through this.
class Frame {
 public:
  /// With a `coarseness` above 0, a step is 2^coarseness of the finest, and the samples are packed.
  explicit Frame(const Space& space, int coarseness = 0);

  /// A square torus needs this much before its period fits the periodic metric.
  static constexpr int least_coarseness = 2;

  /// The sphere's samples stay wide, as its sites leave the grid of steps when they are projected.
  static bool can_pack(const Geometry& geometry);

  const Geometry& geometry() const { return geometry_; }
  int coarseness() const { return coarseness_; }
  bool is_packed() const { return coarseness_ > 0; }
  int dim() const { return geometry_.dim(); }

  /// The steps from the origin along an axis. A period of all 32 bits is cut open there.
  std::int64_t coordinate(const Point& point, int axis) const {
    return unit_ == 0x1p32 ? std::int64_t{static_cast<std::uint32_t>(point[axis])} : point[axis];
  }
  /// Fixed-point steps in a length of 1.
  double unit() const { return unit_; }
  /// Just under half the shortest period, or infinite. Beyond this distance, another periodic image of a
  /// point may be the nearest.
  float wrapping_distance() const { return wrapping_distance_; }
  /// No packed sample may lie farther than this from its site. Its offset is then the shortest one, too.
  float packed_range() const { return std::min(wrapping_distance_, 32'000.0F); }
  /// Those of the periodic metric, or zeros, with which that metric's differences are the plain ones.
  Point periods() const { return periodic_metric_ ? periodic_metric_->periods : Point(); }

  /// Returns `work(metric)`, with the metric of this domain.
  template <class Work>
  auto with_metric(const Work& work) const {
    return periodic_metric_ ? work(*periodic_metric_) : work(PlainMetric());
  }
  /// The shortest vector from one point to another.
  Point offset(const Point& to, const Point& from) const {
    return with_metric([&](const auto& metric) { return bluecap::offset(to, from, metric); });
  }
  std::uint64_t distance2(const Point& a, const Point& b) const {
    return with_metric([&](const auto& metric) { return bluecap::distance2(a, b, metric); });
  }
  /// `from` + `shift`, which may lie beyond a wall or off a surface.
  Point shifted(const Point& from, const Shift& shift) const {
    return with_metric([&](const auto& metric) { return bluecap::shifted(from, shift, metric); });
  }
  /// The point of the domain that is nearest to `from` + `shift`.
  Point moved(const Point& from, const Shift& shift) const {
    if (is_curved_) {
      Position place{};
      for (int axis = 0; axis < 3; ++axis)
        place[axis] = static_cast<double>(from[axis] + shift[axis]) / unit_;
      return encode(geometry_.project(place));
    }
    // Onto a wall the projection is done in integers, where it is exact.
    const auto inside = [&](int axis) {
      if (geometry_.wraps(axis)) return shift[axis];
      const auto wall = static_cast<std::int64_t>(geometry_.extent(axis) * unit_);
      return std::clamp<std::int64_t>(from[axis] + shift[axis], 0, wall) - from[axis];
    };
    return shifted(from, {inside(0), inside(1), inside(2)});
  }

  /// The steps from the origin to a place.
  Shift steps_to(const Position& place) const {
    return {static_cast<std::int64_t>(place[0] * unit_), static_cast<std::int64_t>(place[1] * unit_),
            static_cast<std::int64_t>(place[2] * unit_)};
  }
  Point encode(const Position& place) const { return shifted({}, steps_to(place)); }
  /// From dim() coordinates.
  Point encode(const double* place) const {
    return encode(Position{place[0], place[1], dim() == 3 ? place[2] : 0});
  }
  Position decode(const Point& point) const {
    const double step = 1 / unit_;  // exact, as the unit is a power of two
    Position place{};
    for (int axis = 0; axis < 3; ++axis) place[axis] = step * static_cast<double>(coordinate(point, axis));
    return is_curved_ ? geometry_.project(place) : place;
  }

 private:
  Geometry geometry_;
  bool is_curved_;
  int coarseness_;
  double unit_;
  float wrapping_distance_;
  std::optional<PeriodicMetric> periodic_metric_;
};

}  // namespace bluecap
