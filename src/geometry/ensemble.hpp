#pragma once

#include <bluecap/points.hpp>
#include <cstdint>
#include <vector>

namespace bluecap {

/// The size and space of sets of equal size.
struct Shape {
  Space space;
  std::int64_t sets = 1;
  std::int64_t points = 0;            ///< In each set.
  std::optional<Region> region = {};  ///< The space in the user's units, if there are any.
};

/// Point sets spread over a team. The ranks hold consecutive stretches of the array
/// [sets × points, dim], cut between any two points. A stretch may be empty. The coordinates are in the units
/// of the region, if there is one.
struct Ensemble {
  Shape shape;
  std::vector<double> coordinates;
};

}  // namespace bluecap
