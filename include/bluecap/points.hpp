#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

namespace bluecap {

enum class Domain {
  torus,   ///< A rectangle or cuboid from the origin, with opposite sides joined.
  box,     ///< The same with walls.
  sphere,  ///< The surface of the unit sphere. Its points have three coordinates.
};

/// Where points lie.
struct Space {
  Domain domain = Domain::torus;
  int dim = 2;                            ///< Coordinates per point.
  std::array<double, 3> extent{1, 1, 1};  ///< The sides of a box or a torus. The longest is 1.

  bool operator==(const Space&) const = default;
};

/// A box or a torus in the caller's own units, such as Region{{0, 0}, {400, 100}}. Axes beyond its dimension
/// are left at 0.
struct Region {
  std::array<double, 3> low{};
  std::array<double, 3> high{};

  bool operator==(const Region&) const = default;
};

struct PointSet {
  Space space;
  std::vector<double> coordinates;  ///< x, y of the first point, then of the second, and so on.
  /// If it is set, the coordinates are in its units, and it gives the extent.
  std::optional<Region> region = {};

  std::size_t size() const { return coordinates.size() / static_cast<std::size_t>(space.dim); }
  const double* operator[](std::size_t point) const {
    return &coordinates[point * static_cast<std::size_t>(space.dim)];
  }
};

}  // namespace bluecap
