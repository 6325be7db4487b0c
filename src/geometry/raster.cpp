#include "geometry/raster.hpp"

#include <algorithm>
#include <cmath>

namespace bluecap {

Raster Raster::scaled_to_peak(const std::array<std::size_t, 3>& size, std::span<const double> values) {
  const double peak = std::ranges::max(values);
  Raster raster{size, std::vector<float>(values.size())};
  std::ranges::transform(values, raster.values.begin(),
                         [&](double value) { return static_cast<float>(value / peak); });
  return raster;
}

std::size_t Raster::most_cells() const { return std::ranges::max(size); }

double Raster::cells_per_unit(int axis) const {
  return sides ? static_cast<double>(size[axis]) / (*sides)[axis] : static_cast<double>(most_cells());
}

std::array<double, 3> Raster::extent(int dim) const {
  if (sides) return *sides;
  std::array<double, 3> lengths{1, 1, 1};
  for (int axis = 0; axis < dim; ++axis) {
    lengths[axis] = static_cast<double>(size[axis]) / cells_per_unit(axis);
  }
  return lengths;
}

std::size_t Raster::cell_at(const std::array<double, 3>& point) const {
  std::size_t index = 0;
  for (int axis = 2; axis >= 0; --axis) {
    const double cell =
        std::clamp(point[axis] * cells_per_unit(axis), 0.0, static_cast<double>(size[axis] - 1));
    index = index * size[axis] + static_cast<std::size_t>(cell);
  }
  return index;
}

std::array<double, 3> Raster::nearest_support(const std::array<double, 3>& point) const {
  const auto width = static_cast<std::int64_t>(size[0]);
  const auto height = static_cast<std::int64_t>(size[1]);
  const auto home = static_cast<std::int64_t>(cell_at(point));
  for (std::int64_t ring = 1;; ++ring) {
    for (std::int64_t down = -ring; down <= ring; ++down) {
      for (std::int64_t across = -ring; across <= ring; across += std::abs(down) == ring ? 1 : 2 * ring) {
        const std::int64_t x = home % width + across;
        const std::int64_t y = home / width + down;
        if (x < 0 || y < 0 || x >= width || y >= height || values[y * width + x] == 0) continue;
        return {(static_cast<double>(x) + 0.5) / cells_per_unit(0),
                (static_cast<double>(y) + 0.5) / cells_per_unit(1), 0};
      }
    }
  }
}

std::optional<Raster::Leaf> Raster::leaf_at(const std::array<double, 3>& point) const {
  const std::size_t cell = cell_at(point);
  const auto root = refinement.roots.find(cell);
  if (root == refinement.roots.end()) return {};
  std::int32_t node = root->second;
  double parts = 1;
  while (refinement.nodes[node].children != 0) {
    parts *= 2;
    node = refinement.nodes[node].children;
    for (int axis = 0; axis < 3; ++axis)
      node += std::fmod(point[axis] * cells_per_unit(axis) * parts, 2) >= 1 ? 1 << axis : 0;
  }
  Leaf leaf{{}, values[cell] * refinement.nodes[node].value / refinement.nodes[root->second].value};
  for (int axis = 0; axis < 3; ++axis) {
    const double per_unit = cells_per_unit(axis) * parts;
    leaf.centre[axis] = (std::floor(point[axis] * per_unit) + 0.5) / per_unit;
  }
  return leaf;
}

double Raster::value_at(const std::array<double, 3>& point) const {
  const std::size_t cell = cell_at(point);
  if (size[2] == 1 || !is_fine() || values[cell] == 0) return values[cell];
  if (const std::optional<Leaf> leaf = leaf_at(point)) return leaf->value;
  double sum = 0;
  double weights = 0;
  for (int corner = 0; corner < 8; ++corner) {
    std::size_t index = 0;
    double weight = 1;
    for (int axis = 2; axis >= 0; --axis) {
      const auto last = static_cast<double>(size[axis] - 1);
      const double at = std::clamp(point[axis] * cells_per_unit(axis) - 0.5, 0.0, last);
      const double knot = std::floor(at) + (corner >> axis & 1);
      weight *= 1 - std::abs(at - knot);
      index = index * size[axis] + static_cast<std::size_t>(std::min(knot, last));
    }
    sum += weight * values[index];
    weights += values[index] > 0 ? weight : 0;
  }
  return sum / weights;
}

}  // namespace bluecap
