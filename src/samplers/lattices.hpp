#pragma once

#include <cstdint>

namespace bluecap {

/// The side of a grid of n points. Throws an InputError with the nearest counts that do fit.
std::int64_t grid_side(std::int64_t n, int dim);

struct HexLayout {
  std::int64_t columns;
  std::int64_t rows;
};

/// The most regular hexagonal lattices that close on the square torus have an even number of rows, and
/// √3/2 times as many columns, rounded either way. Throws an InputError with the nearest counts that do fit.
HexLayout hex_layout(std::int64_t n);

/// The g for which the points (i, ig)/n are farthest apart on the torus.
std::int64_t rank1_generator(std::int64_t n);

}  // namespace bluecap
