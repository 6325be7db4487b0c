#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace bluecap {

/// A point on the fine grid. Along each axis its kernel covers 16 cells from `first`.
struct Splat {
  std::array<std::int32_t, 2> first;  ///< The row, then the column.
  std::array<double, 2> offset;       ///< In [−1, 1]: where the point lies between the middle two cells.
};

/// Spreads points with the "exponential of semicircle" kernel of Barnett, Magland and af Klinteberg (2019).
class Spreader {
 public:
  static constexpr int taps = 16;
  static constexpr int degree = 13;
  /// For each power of the offset, its coefficient in each tap.
  using Polynomials = std::array<std::array<double, taps>, degree + 1>;

  /// `oversampling` is the grid's size over the number of frequencies.
  explicit Spreader(double oversampling);

  /// A coordinate in [0, 1] on a grid of `size` cells, as a first cell in [0, size) and an offset.
  static std::pair<std::int32_t, double> place(double coordinate, std::int64_t size);

  std::array<double, taps> weights(double offset) const;

  /// Adds the splats' parts that fall on `rows` rows from `first_row`. A row needs room for `taps` more
  /// columns than the grid has.
  void spread(std::span<const Splat> splats, std::int64_t first_row, int rows, double* grid,
              std::int64_t stride) const;

  /// The kernel's Fourier transform, at a frequency in cycles per cell.
  double transform(double frequency) const;

 private:
  double kernel(double distance) const;

  double sharpness_;
  alignas(64) Polynomials polynomials_{};
  std::array<double, 2 * taps> half_kernel_{};  ///< In steps of a quarter cell.
};

}  // namespace bluecap
