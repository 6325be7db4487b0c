#include "density/raster.hpp"

#include <algorithm>

namespace bluecap {

Raster Raster::scaled_to_peak(const std::array<std::size_t, 3>& size, std::span<const double> values) {
  const double peak = std::ranges::max(values);
  Raster raster{size, std::vector<float>(values.size())};
  std::ranges::transform(values, raster.values.begin(),
                         [&](double value) { return static_cast<float>(value / peak); });
  return raster;
}

std::size_t Raster::cells_per_unit() const { return std::ranges::max(size); }

std::array<double, 3> Raster::extent(int dim) const {
  std::array<double, 3> sides{1, 1, 1};
  for (int axis = 0; axis < dim; ++axis) {
    sides[axis] = static_cast<double>(size[axis]) / static_cast<double>(cells_per_unit());
  }
  return sides;
}

std::size_t Raster::cell_at(const std::array<double, 3>& point) const {
  const auto scale = static_cast<double>(cells_per_unit());
  std::size_t index = 0;
  for (int axis = 2; axis >= 0; --axis) {
    const double cell = std::clamp(point[axis] * scale, 0.0, static_cast<double>(size[axis] - 1));
    index = index * size[axis] + static_cast<std::size_t>(cell);
  }
  return index;
}

}  // namespace bluecap
