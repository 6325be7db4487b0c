#pragma once

#include "geometry/masses.hpp"
#include "io/points/formats.hpp"

/// What the writers for N-body and SPH codes share. A load is one set in a box that starts at the origin, so
/// points in another region are shifted.
namespace bluecap {

inline constexpr int particle_types = 6;  ///< Of which 0 is gas, and 1 dark matter.
inline constexpr double internal_energy = 1;

/// A set as those formats hold it.
class Load {
 public:
  explicit Load(const PointOutput& output);

  /// Throws an InputError unless the points are in a 2D or 3D box or torus, and each class has a type.
  static void check(const std::string& name, const Shape& shape);
  /// In 2D the last is the longest of the others.
  static Position sides_of(const Shape& shape);

  int dim;
  Position sides;
  Position origin;  ///< Of the box, in the points' own units.
  Axes wrapping;
  /// The mass of one particle of each type, or 0 if there is none.
  std::array<double, particle_types> masses{};
  std::array<std::int64_t, particle_types> counts{};  ///< On all ranks.
  Range own;                                          ///< This rank's particles, whose ids are one higher.

  /// This rank's particles of a type.
  Range own_of(int type) const;

  /// Returns the density that the smoothing length of one of this rank's gas particles implies.
  double gas_density(std::int64_t particle) const;

  /// Of one of this rank's particles. Rounding does not put it on the box's far side.
  template <class Real>
  Real coordinate(std::int64_t particle, int axis) const {
    if (axis >= dim) return 0;
    const double given = ensemble_.coordinates[(particle - own.first) * dim + axis];
    const auto x = static_cast<Real>(std::max(given - origin[axis], 0.0));
    if (x < sides[axis]) return x;
    return wrapping[axis] ? 0 : std::nextafter(static_cast<Real>(sides[axis]), Real{0});
  }

 private:
  const Ensemble& ensemble_;
};

void write_snapshot(const PointOutput& output);

}  // namespace bluecap
