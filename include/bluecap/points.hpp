#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace bluecap {

enum class Domain {
  torus,   ///< The unit square or cube, with opposite sides joined.
  box,     ///< The same with walls, or the part of it that `extent` gives.
  sphere,  ///< The surface of the unit sphere. Its points have three coordinates.
};

/// Where points lie.
struct Space {
  Domain domain = Domain::torus;
  int dim = 2;                            ///< Coordinates per point.
  std::array<double, 3> extent{1, 1, 1};  ///< The sides of a box. The longest is 1.

  bool operator==(const Space&) const = default;
};

struct PointSet {
  Space space;
  std::vector<double> coordinates;  ///< x, y of the first point, then of the second, and so on.

  std::size_t size() const { return coordinates.size() / static_cast<std::size_t>(space.dim); }
  const double* operator[](std::size_t point) const {
    return &coordinates[point * static_cast<std::size_t>(space.dim)];
  }
};

}  // namespace bluecap
