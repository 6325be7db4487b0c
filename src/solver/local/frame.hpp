#pragma once

#include <optional>

#include "geometry/geometry.hpp"
#include "solver/local/metric.hpp"

namespace bluecap {

/// A domain in fixed-point coordinates. The solver knows its domain only through this.
class Frame {
 public:
  explicit Frame(const Space& space);

  int dim() const { return geometry_.dim(); }
  bool is_periodic() const { return geometry_.is_periodic(); }
  /// Fixed-point steps in a length of 1.
  double unit() const { return unit_; }
  /// Just under half the shortest period, or infinite. Beyond this distance, another periodic image of a
  /// point may be the nearest.
  float wrapping_distance() const { return wrapping_distance_; }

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
  Point moved(const Point& from, const Shift& shift) const;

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
  Position decode(const Point& point) const;

 private:
  Geometry geometry_;
  double unit_;
  float wrapping_distance_;
  std::optional<PeriodicMetric> periodic_metric_;
};

}  // namespace bluecap
