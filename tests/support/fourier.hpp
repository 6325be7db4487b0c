#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <span>
#include <vector>

/// Fourier sums of points, term by term: the oracle for the fast transforms.
namespace bluecap::plain {

using Frequency = std::array<double, 3>;

inline double length2(const Frequency& f) { return f[0] * f[0] + f[1] * f[1] + f[2] * f[2]; }

/// All the frequencies of a torus, with 0, whose length is at most `limit`; or unless the band is `round`,
/// whose components are.
inline std::vector<Frequency> frequencies(int dim, const std::array<double, 3>& period, double limit,
                                          bool round = true) {
  std::array<int, 3> most{};
  for (int axis = 0; axis < dim; ++axis) most[axis] = static_cast<int>(limit * period[axis]);
  std::vector<Frequency> band;
  for (int x = -most[0]; x <= most[0]; ++x) {
    for (int y = -most[1]; y <= most[1]; ++y) {
      for (int z = -most[2]; z <= most[2]; ++z) {
        const Frequency f{x / period[0], y / period[1], z / period[2]};
        if (!round || length2(f) <= limit * limit) band.push_back(f);
      }
    }
  }
  return band;
}

/// F(f) = Σ exp(−2πi f·x).
inline std::complex<double> fourier_sum(std::span<const double> coordinates, int dim, const Frequency& f) {
  std::complex<double> sum;
  for (std::size_t first = 0; first < coordinates.size(); first += dim) {
    double turns = 0;
    for (int axis = 0; axis < dim; ++axis) turns += f[axis] * coordinates[first + axis];
    sum += std::polar(1.0, -2 * std::numbers::pi * turns);
  }
  return sum;
}

}  // namespace bluecap::plain
