#include "samplers/lattices.hpp"

#include <fmt/format.h>

#include <array>
#include <bluecap/error.hpp>
#include <cmath>
#include <numbers>

namespace bluecap {
namespace {

using Vector = std::array<std::int64_t, 2>;

std::int64_t dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1]; }

/// The squared length of a lattice's shortest vector, by Gauss's reduction.
std::int64_t shortest2(Vector a, Vector b) {
  for (;;) {
    const auto times = std::llround(static_cast<double>(dot(a, b)) / static_cast<double>(dot(a, a)));
    b = {b[0] - times * a[0], b[1] - times * a[1]};
    if (dot(b, b) >= dot(a, a)) return dot(a, a);
    std::swap(a, b);
  }
}

}  // namespace

std::int64_t grid_side(std::int64_t n, int dim) {
  if (dim == 1) return n;
  const auto count = [&](std::int64_t side) { return side * side * (dim == 3 ? side : 1); };
  std::int64_t side = 1;
  while (count(side) < n) ++side;
  if (count(side) == n) return side;
  throw InputError(fmt::format("a grid cannot have {} points: it needs a {}, and the nearest are {} and {}",
                               n, dim == 3 ? "cube" : "square", count(side - 1), count(side)));
}

HexLayout hex_layout(std::int64_t n) {
  std::int64_t below = 0;
  for (std::int64_t rows = 2;; rows += 2) {
    const auto fewest = static_cast<std::int64_t>(static_cast<double>(rows) * std::numbers::sqrt3 / 2);
    for (const std::int64_t columns : {fewest, fewest + 1}) {
      if (rows * columns == n) return {columns, rows};
      if (rows * columns > n) {
        throw InputError(fmt::format(
            "a hexagonal lattice cannot have {} points: the nearest that fit the square are {} and {}", n,
            below > 0 ? below : 2, below > 0 ? rows * columns : 4));
      }
      below = rows * columns;
    }
  }
}

std::int64_t rank1_generator(std::int64_t n) {
  const std::int64_t stride = n / 1'000'000 + 1;  // half a million candidates hold a very good one
  std::int64_t best = 1;
  std::int64_t widest = 0;
  for (std::int64_t g = 1; g <= n / 2; g += stride) {
    if (const std::int64_t gap = shortest2({1, g}, {0, n}); gap > widest) {
      widest = gap;
      best = g;
    }
  }
  return best;
}

}  // namespace bluecap
