#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <span>

#include "measure/spectral/kernel.hpp"

namespace bluecap {

/// A point on the fine grid. Along each axis its kernel covers 16 cells from `first`.
struct Splat {
  std::array<std::int32_t, 2> first;  ///< The row, then the column.
  std::array<double, 2> offset;       ///< In [−1, 1]: where the point lies between the middle two cells.
  double strength = 1;
};

/// Spreads points on a line or a plane.
class Spreader {
 public:
  static constexpr int taps = SpreadingKernel::most_taps;
  static constexpr int degree = SpreadingKernel::degree_for(taps);

  explicit Spreader(double oversampling) : kernel_(taps, oversampling) {}

  const SpreadingKernel& kernel() const { return kernel_; }

  /// A coordinate in [0, 1] on a grid of `size` cells, as a first cell in [0, size) and an offset.
  static std::pair<std::int32_t, double> place(double coordinate, std::int64_t size) {
    const double scaled = coordinate * static_cast<double>(size);
    const auto cell = static_cast<std::int64_t>(scaled);
    const std::int64_t first = cell - (taps / 2 - 1);
    return {first < 0 ? first + size : first, 2 * (scaled - static_cast<double>(cell)) - 1};
  }

  std::array<double, taps> weights(double offset) const;

  /// Adds the splats' parts that fall on `rows` rows from `first_row`. A row needs room for `taps` more
  /// columns than the grid has.
  void spread(std::span<const Splat> splats, std::int64_t first_row, int rows, double* grid,
              std::int64_t stride) const;

  /// Wraps the last columns of two such rows round, makes them the real and the imaginary parts of `both`,
  /// and clears them. `size` is a multiple of 8.
  static void take_rows(double* first, double* second, std::int64_t size, std::complex<double>* both);

 private:
  SpreadingKernel kernel_;
};

}  // namespace bluecap
