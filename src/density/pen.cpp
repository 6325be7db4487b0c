#include "density/pen.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace bluecap {
namespace {

// Blue-noise dots begin to touch, and close the last gaps, when their areas sum to about these times the
// sheet's.
constexpr double touch = 0.65;
constexpr double close = 1.4;
constexpr double exponent = (close - touch) / (1 - touch);

/// The share of the sheet under dots whose areas sum to `area` times the sheet's.
double coverage(double area) {
  if (area <= touch) return area;
  return 1 - (1 - touch) * std::pow(std::max(close - area, 0.0) / (close - touch), exponent);
}

/// Its inverse.
double area_to_cover(double share) {
  if (share <= touch) return share;
  return close - (close - touch) * std::pow(std::max(1 - share, 0.0) / (1 - touch), 1 / exponent);
}

}  // namespace

double Pen::radius_at(double ink) const { return std::lerp(least_radius, most_radius, ink); }

double Pen::dots_per_area(double ink) const {
  const double radius = radius_at(ink);
  // A tour's steps are as long as the mean spacing, so its length on a unit of area is the root of this.
  if (draws_line) return std::pow(ink / (2 * radius), 2);
  return area_to_cover(ink) / (std::numbers::pi * radius * radius);
}

double dot_radius(const Raster& ink, std::int64_t dots) {
  constexpr std::size_t bins = 256;
  std::array<double, bins + 1> cells{};
  std::array<double, bins + 1> masses{};
  double mass = 0;
  for (const float value : ink.values) {
    const auto bin = std::min(static_cast<std::size_t>(value * bins), bins);
    cells[bin] += 1;
    masses[bin] += value;
    mass += value;
  }
  double gain = 1;  // of the dots' area, to make up for their overlap
  for (int step = 0; step < 32; ++step) {
    double covered = 0;
    for (std::size_t bin = 0; bin <= bins; ++bin) {
      if (cells[bin] > 0) covered += cells[bin] * coverage(gain * masses[bin] / cells[bin]);
    }
    gain *= mass / covered;
  }
  return std::sqrt(gain * mass / (std::numbers::pi * static_cast<double>(dots))) /
         static_cast<double>(ink.most_cells());
}

}  // namespace bluecap
