#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace bluecap {

/// A density as an array, in any units. Its cells are squares or cubes; it starts at the origin, and its
/// longest side is 1.
struct DensityGrid {
  std::array<std::size_t, 3> size{1, 1, 1};  ///< Cells along x, y and z. In 2D the last is 1.
  std::vector<double> values = {};           ///< Finite and not negative. x runs fastest.
};

}  // namespace bluecap
