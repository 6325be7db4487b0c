#include "operations/density_input.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "density/expression.hpp"
#include "density/raster_density.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

constexpr std::size_t longest_3d_side = 1024;  // the steps of the curve are counted in 32 bits

Raster raster_of(const DensityGrid& grid, int dim, std::int64_t points) {
  const auto [width, height, depth] = grid.size;
  limits::require_image_size("the density", width, height);
  if (dim == 3 ? std::ranges::max(grid.size) > longest_3d_side : depth != 1) {
    throw InputError(
        fmt::format("the density has {} cells, but a 2D one has a depth of 1, and a 3D one at most {} a side",
                    fmt::join(grid.size, " x "), longest_3d_side));
  }
  if (grid.values.size() != width * height * depth) {
    throw InputError(fmt::format("the density has {} values for {} cells", grid.values.size(),
                                 fmt::join(grid.size, " x ")));
  }
  const auto bad =
      std::ranges::find_if_not(grid.values, [](double value) { return value >= 0 && std::isfinite(value); });
  if (bad != grid.values.end()) {
    throw InputError(fmt::format("the density's value {} is {}, but must be finite and not negative",
                                 bad - grid.values.begin(), *bad));
  }
  if (std::ranges::max(grid.values) == 0) throw InputError("the density is zero everywhere");
  Raster raster = Raster::scaled_to_peak(grid.size, grid.values);
  return dim == 2 ? subdivide(std::move(raster), points) : raster;
}

Raster load_ink(const Team& team, const DensityInput& input, std::int64_t points, Observer& observer) {
  const Tone& tone = input.tone;
  if (!(tone.gamma >= Tone::least_gamma && tone.gamma <= Tone::most_gamma && tone.white >= 0 &&
        tone.white <= 1)) {
    throw InputError(fmt::format("{} must be from {} to {}, and {} from 0 to 1", setting("gamma"),
                                 Tone::least_gamma, Tone::most_gamma, setting("white")));
  }
  Raster ink = ink_of(input.picture.load(team, {1, tone.invert ? 0.0F : 1.0F}, observer).image, tone);
  if (std::ranges::max(ink.values) == 0) {
    throw InputError(fmt::format(
        "{}: the image is blank, so the density is zero everywhere: every pixel is {} or transparent. "
        "For a very faint picture, set {}",
        input.picture.name, tone.invert ? "black" : "white", setting("white", "1")));
  }
  return subdivide(std::move(ink), points);
}

}  // namespace

Raster DensityInput::rasterize(const Team& team, const Geometry& geometry, std::int64_t points,
                               Observer& observer) const {
  if (std::ranges::count(std::array{!expression.empty(), grid != nullptr, !picture.name.empty()}, true) > 1) {
    throw InputError(fmt::format("give {} or {}, not both", setting("density"),
                                 setting(grid != nullptr ? "density_grid" : "density_image")));
  }
  const int dim = geometry.dim();
  if (!expression.empty()) return bluecap::rasterize(expression, dim, expression_resolution(dim, points));
  if (grid == nullptr && dim != 2) throw InputError(setting("density_image") + " is 2D only");
  Raster raster = grid != nullptr ? raster_of(*grid, dim, points) : load_ink(team, *this, points, observer);
  if (geometry.is_periodic() && raster.extent(dim) != geometry.space().extent) {
    throw InputError(fmt::format("{}: the torus is square, and this image is not; crop it, or use {}",
                                 grid != nullptr ? "the density" : picture.name, setting("domain", "box")));
  }
  return raster;
}

std::unique_ptr<Density> DensityInput::load(const Team& team, const Geometry& geometry, std::int64_t points,
                                            Observer& observer) const {
  if (uniform()) return std::make_unique<UniformDensity>(geometry.space());
  Raster raster = rasterize(team, geometry, points, observer);
  require_memory(team, RasterDensity::bytes_per_cell * static_cast<double>(raster.values.size()),
                 "the density", "scale the image down, or run fewer ranks on each node");
  return std::make_unique<RasterDensity>(std::move(raster), geometry.space().domain, geometry.dim());
}

}  // namespace bluecap::operations
