#pragma once

#include <algorithm>
#include <bluecap/points.hpp>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

namespace bluecap {

inline constexpr Axes no_axes{};

/// A point of any domain. Coordinates beyond the domain's own are 0.
using Position = std::array<double, 3>;

inline double distance2(const Position& a, const Position& b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]);
}

inline Position difference(const Position& a, const Position& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Position scaled(const Position& a, double factor) {
  return {a[0] * factor, a[1] * factor, a[2] * factor};
}
/// `from` + `factor` × `step`.
inline Position advanced(const Position& from, const Position& step, double factor = 1) {
  return {from[0] + factor * step[0], from[1] + factor * step[1], from[2] + factor * step[2]};
}
inline Position between(const Position& a, const Position& b, double share) {
  return advanced(a, difference(b, a), share);
}
inline double dot(const Position& a, const Position& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Position cross(const Position& a, const Position& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double length(const Position& vector) { return std::sqrt(dot(vector, vector)); }
inline Position unit_vector(const Position& vector) { return scaled(vector, 1 / length(vector)); }

inline constexpr std::array<std::string_view, 3> domain_names{"torus", "box", "sphere"};

inline std::string_view name_of(Domain domain) { return domain_names[static_cast<std::size_t>(domain)]; }

inline constexpr Axes all_axes{true, true, true};

/// The same rectangle or cuboid, repeating along those of its axes. It is a torus if they are all.
Space wrapped(Space space, const Axes& axes);

/// The same place along a periodic axis, in [low, high).
double wrapped_into(double coordinate, double low, double high);

/// d_max: the distance between neighbours in the densest packing of n points in that length, area or volume.
double packing_distance(double measure, int intrinsic_dim, std::int64_t n);

/// The distances and the measure of a domain. Algorithms ask this for what they need, such as the period of
/// an axis, and few have to know the kind.
class Geometry {
 public:
  enum class Kind { cuboid, sphere, surface, interior };

  /// Of a domain that is all of its space: an interval, a rectangle, a cuboid or the sphere.
  explicit Geometry(const Space& space);

  /// Of a mesh's surface, in the coordinates of the unit cube round it. Distances are straight lines.
  static Geometry of_surface(double area);

  /// Of the inside of polygons or of a solid, in the coordinates of a box round it. `boundary` is the length
  /// or the area of its faces.
  static Geometry of_interior(const Space& box, int intrinsic_dim, double measure, double boundary);

  /// Of samples that spread along so many directions of a space, as a scanned surface does along two.
  static Geometry of_cloud(const Space& space, int intrinsic_dim);

  Kind kind() const { return kind_; }

  /// The coordinates in which the domain lies.
  const Space& space() const { return space_; }

  /// Whether the domain can have the space's dimension and extent.
  bool is_valid() const;

  /// Such as "the sphere" or "a 3D box".
  std::string describe() const;

  /// Coordinates per point.
  int dim() const { return space_.dim; }

  /// The directions in which a point can move: 2 on a surface.
  int intrinsic_dim() const { return intrinsic_dim_; }

  /// The axes whose opposite sides are joined.
  const Axes& wrapping() const { return wrapping_; }
  bool wraps(int axis) const { return wrapping_[axis]; }

  /// After which places repeat along an axis. It is infinite where they do not.
  double period(int axis) const { return wraps(axis) ? extent(axis) : HUGE_VAL; }
  double shortest_period() const { return std::min({period(0), period(1), period(2)}); }

  double extent(int axis) const { return space_.extent[axis]; }

  /// Its length, area or volume.
  double measure() const { return measure_; }

  /// Its length or area if it is too narrow to count in more directions than these, as a strip or a slab is.
  /// It is 0 if that is not known.
  double narrow_measure(int directions) const;
  /// d_max.
  double packing_distance(std::int64_t n) const {
    return bluecap::packing_distance(measure(), intrinsic_dim(), n);
  }

  /// The shortest vector from one point to another.
  Position displacement(const Position& from, const Position& to) const {
    Position gap{to[0] - from[0], to[1] - from[1], to[2] - from[2]};
    for (int axis = 0; axis < 3; ++axis) {
      if (wraps(axis) && std::abs(gap[axis]) > extent(axis) / 2)
        gap[axis] -= std::copysign(extent(axis), gap[axis]);
    }
    return gap;
  }
  /// The distance within the domain between points whose displacement has this length.
  double geodesic(double chord) const;
  /// The share of a circle or a sphere round a random point that lies in the domain, or 0 if that is not
  /// known.
  double share_of_shell_inside(double radius) const;

  /// Where a map that keeps areas puts a point in the unit square or cube.
  Position in_unit_cube(Position place) const;

  /// The translations that give a point's nearby periodic images. The first is 0.
  std::vector<Position> image_shifts() const;

  /// The nearest point of the space. Along an axis that wraps, that is the same place, in [0, extent).
  Position project(Position place) const;

 private:
  Space space_;
  Kind kind_;
  int intrinsic_dim_;
  Axes wrapping_{};
  double measure_ = 1;
  double boundary_ = 0;
};

/// Point `index` of a set.
inline Position position_of(const PointSet& points, std::size_t index) {
  const double* const point = points[index];
  return {point[0], points.space.dim > 1 ? point[1] : 0, points.space.dim > 2 ? point[2] : 0};
}

}  // namespace bluecap
