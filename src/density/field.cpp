#include "density/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <bluecap/error.hpp>

#include "base/interruption.hpp"
#include "density/refinement.hpp"

namespace bluecap {

Field checked(const Field& field, int dim) {
  const auto evaluate = [field, dim](std::span<const Position> places, std::span<double> values) {
    interruption_point();
    field.evaluate(places, values);
    const auto bad =
        std::ranges::find_if_not(values, [](double value) { return value >= 0 && std::isfinite(value); });
    if (bad == values.end()) return;
    const Position& place = places[bad - values.begin()];
    throw InputError(fmt::format("{} is {} at ({:.9g})", field.name,
                                 *bad < 0 ? "negative" : "not a finite number",
                                 fmt::join(place.begin(), place.begin() + dim, ", ")));
  };
  return {field.name, evaluate};
}

Field composed(const Field& field, std::function<Position(const Position&)> map) {
  return {field.name,
          [field, map = std::move(map)](std::span<const Position> places, std::span<double> values) {
            std::vector<Position> mapped(places.size());
            std::ranges::transform(places, mapped.begin(), map);
            field.evaluate(mapped, values);
          }};
}

std::array<std::size_t, 3> grid_for(const Geometry& geometry, std::int64_t points) {
  const int dim = geometry.dim();
  const std::size_t wanted =
      std::bit_ceil(static_cast<std::size_t>(4 * std::pow(static_cast<double>(points), 1.0 / dim)));
  const std::size_t of_unit_domain =
      dim == 3 ? std::clamp<std::size_t>(wanted, 128, 256) : std::clamp<std::size_t>(wanted, 1024, 4096);
  // As many cells in all, but no more along an axis than RasterDensity can count.
  const double per_unit =
      std::min(static_cast<double>(of_unit_domain) / std::pow(geometry.measure(), 1.0 / dim),
               dim == 3 ? 1024.0 : 65536.0);
  std::array<std::size_t, 3> size{1, 1, 1};
  for (int axis = 0; axis < dim; ++axis)
    size[axis] = std::max(std::lround(per_unit * geometry.extent(axis)), 1L);
  return size;
}

Raster rasterize(const Field& field, const Geometry& geometry, const std::array<std::size_t, 3>& size,
                 std::int64_t points) {
  const Grid grid{geometry, size};
  std::vector<double> values(size[0] * size[1] * size[2]);
  constexpr std::size_t at_once = 1 << 14;
  std::vector<Position> places;
  for (std::size_t first = 0; first < values.size(); first += at_once) {
    places.resize(std::min(at_once, values.size() - first));
    for (std::size_t i = 0; i < places.size(); ++i) places[i] = grid.centre(first + i);
    field.evaluate(places, std::span(values).subspan(first, places.size()));
  }
  Refinement refinement = refine(field, grid, points, values);
  if (std::ranges::max(values) == 0) throw InputError(field.name + " is zero everywhere");
  Raster raster = Raster::scaled_to_peak(size, values);
  raster.sides = geometry.space().extent;
  raster.refinement = std::move(refinement);
  return raster;
}

}  // namespace bluecap
