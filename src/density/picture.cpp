#include "density/picture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/limits.hpp"

namespace bluecap {
namespace {

/// The minmod limiter: the gentler of the slopes to either side, and none at a peak or beside a plateau.
float limited_slope(float before, float value, float after) {
  const float left = value - before;
  const float right = after - value;
  if (left * right <= 0) return 0;
  return std::abs(left) < std::abs(right) ? left : right;
}

/// The share of the sheet under dots whose areas sum to `area` times the sheet's. Blue-noise dots begin to
/// touch at about 0.65, and close the last gaps at about 1.4.
double coverage(double area) {
  constexpr double touch = 0.65;
  constexpr double close = 1.4;
  if (area <= touch) return area;
  return 1 -
         (1 - touch) * std::pow(std::max(close - area, 0.0) / (close - touch), (close - touch) / (1 - touch));
}

}  // namespace

Raster ink_of(Image grey, const Tone& tone) {
  for (float& value : grey.values) {
    const double paper = tone.invert ? 1.0 - value : value;
    const double ink = paper >= tone.white ? 0 : std::min(1 - paper, 1.0);
    value = static_cast<float>(tone.gamma == 1 ? ink : std::pow(ink, tone.gamma));
  }
  return {{grey.width, grey.height, 1}, std::move(grey.values)};
}

Raster subdivide(Raster raster, std::int64_t points) {
  const std::size_t width = raster.size[0];
  const std::size_t height = raster.size[1];
  const auto wanted = static_cast<std::size_t>(std::clamp<std::int64_t>(4 * points, 1 << 14, 1 << 22));
  std::size_t split = 1;
  while (width * height * split * split < wanted && 2 * split * raster.most_cells() <= limits::image_side) {
    split *= 2;
  }
  if (split == 1) return raster;

  Raster fine{{width * split, height * split, 1}, std::vector<float>(width * height * split * split)};
  const auto at = [&](std::size_t x, std::size_t y) { return raster.values[y * width + x]; };
  const auto from_centre = [&](std::size_t cell) {
    return (static_cast<float>(cell % split) + 0.5F) / static_cast<float>(split) - 0.5F;
  };
  for (std::size_t row = 0; row < fine.size[1]; ++row) {
    for (std::size_t column = 0; column < fine.size[0]; ++column) {
      const std::size_t x = column / split;
      const std::size_t y = row / split;
      const float value = at(x, y);
      const float across = x > 0 && x + 1 < width ? limited_slope(at(x - 1, y), value, at(x + 1, y)) : 0;
      const float down = y > 0 && y + 1 < height ? limited_slope(at(x, y - 1), value, at(x, y + 1)) : 0;
      fine.values[row * fine.size[0] + column] =
          value + across * from_centre(column) + down * from_centre(row);
    }
  }
  return fine;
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
