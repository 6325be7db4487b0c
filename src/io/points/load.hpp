#pragma once

#include "io/points/formats.hpp"

/// What the formats of N-body and SPH codes share. A load is one set in a box that starts at the origin, so
/// points in another region are shifted.
namespace bluecap {

inline constexpr int particle_types = 6;  ///< Of which 0 is gas, and 1 dark matter.
inline constexpr double internal_energy = 1;

/// A set as those formats hold it.
class Load {
 public:
  explicit Load(const PointOutput& output);

  /// Throws an InputError unless the points are in a 2D or 3D box or torus.
  static void check(const std::string& name, const Shape& shape);
  /// In 2D the last is the longest of the others.
  static Position sides_of(const Shape& shape);

  Position sides;
  Position origin;  ///< Of the box, in the points' own units.
  Axes wrapping;
  double mass;                                        ///< Of each particle. All together have 1.
  std::array<std::int64_t, particle_types> counts{};  ///< On all ranks.
  Range own;                                          ///< This rank's particles, whose ids are one higher.

  /// This rank's particles of a type.
  Range own_of(int type) const;

  /// Of one of this rank's particles. Rounding does not put it on the box's far side.
  template <class Real>
  Real coordinate(std::int64_t particle, int axis) const {
    const Shape& shape = ensemble_.shape;
    if (axis >= shape.space.dim) return 0;
    const double given = ensemble_.coordinates[(particle - own.first) * shape.space.dim + axis];
    const auto x = static_cast<Real>(std::max(given - origin[axis], 0.0));
    if (x < sides[axis]) return x;
    return wrapping[axis] ? 0 : std::nextafter(static_cast<Real>(sides[axis]), Real{0});
  }

 private:
  const Ensemble& ensemble_;
};

/// What a reader has found in a load or a snapshot.
struct StoredLoad {
  std::array<std::int64_t, particle_types> counts{};
  std::int64_t files = 1;
  std::vector<double> sides = {};   ///< One for all axes, or one for each.
  std::vector<double> origin = {};  ///< To which the coordinates are relative, if it is stated.
  Axes wrapping = all_axes;
  std::optional<int> dim = {};  ///< Or else 2 if every z is 0.
  /// Three coordinates for each of some particles of a type.
  std::function<std::vector<double>(int type, Range particles)> read = {};
};

/// The type that a dataset's name stands for, as in PartType1 or /PartType1/Coordinates.
std::optional<int> type_named(std::string_view dataset);

/// Makes the particles the content of a source: those of the type that `dataset` names, or else all.
void hold(StoredLoad load, const std::string& dataset, RawPoints& raw);

/// Whether an HDF5 file is in the layout of GADGET and SWIFT, which `raw` then gets.
bool open_snapshot(const PointFileOptions& options, RawPoints& raw);
void write_snapshot(const PointOutput& output);

}  // namespace bluecap
