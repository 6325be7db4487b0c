#include "operations/density_input.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "density/expression.hpp"
#include "density/raster_density.hpp"
#include "geometry/region.hpp"
#include "operations/unused.hpp"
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

/// A region has its own shape, to which a grid or a picture is stretched.
void stretch_to(const Space& space, const std::string& name, Raster& raster, Observer& observer) {
  const auto own = raster.extent(space.dim);
  raster.sides = space.extent;
  for (int axis = 0; axis < space.dim; ++axis) {
    if (std::abs(own[axis] / space.extent[axis] - 1) < 0.02) continue;
    return observer.warn(
        fmt::format("{}: its sides are as {:.3g}, and the region's as {:.3g}; it is stretched to fit", name,
                    fmt::join(own.begin(), own.begin() + space.dim, " : "),
                    fmt::join(space.extent.begin(), space.extent.begin() + space.dim, " : ")));
  }
}

}  // namespace

void DensityInput::warn_of_unused(Observer& observer) const {
  if (!picture.name.empty()) return;
  const Tone plain;
  warn_unused(
      observer,
      {{"gamma", tone.gamma != plain.gamma}, {"invert", tone.invert}, {"white", tone.white != plain.white}},
      "without " + setting("density_image"));
}

Raster DensityInput::load_ink(const Team& team, Observer& observer) const {
  if (!(tone.gamma >= Tone::least_gamma && tone.gamma <= Tone::most_gamma && tone.white >= 0 &&
        tone.white <= 1)) {
    throw InputError(fmt::format("{} must be from {} to {}, and {} from 0 to 1", setting("gamma"),
                                 Tone::least_gamma, Tone::most_gamma, setting("white")));
  }
  Raster ink = ink_of(picture.load(team, {1, tone.invert ? 0.0F : 1.0F}, observer).image, tone);
  if (std::ranges::max(ink.values) == 0) {
    throw InputError(fmt::format(
        "{}: the image is blank, so the density is zero everywhere: every pixel is {} or transparent. "
        "For a very faint picture, set {}",
        picture.name, tone.invert ? "black" : "white", setting("white", "1")));
  }
  if (const auto paper = tinted_paper(ink, tone.gamma); paper && paper->white < tone.white) {
    observer.warn(fmt::format("{}: {:.0f}% of the points go to its {} ground. To leave that blank, set {}",
                              picture.name, 100 * paper->share, tone.invert ? "dark grey" : "off-white",
                              setting("white", fmt::format("{}", paper->white))));
  }
  return ink;
}

Raster raster_of(const Field& field, const Space& space, std::int64_t points, Observer& observer) {
  const Geometry geometry(space);
  Raster raster = rasterize(field, geometry, grid_for(geometry, points), points);
  if (!raster.refinement.complete)
    observer.warn(field.name +
                  " has a peak or detail too fine to resolve, so the points near it are spread too widely");
  return raster;
}

void DensityInput::refuse_rasters(std::string_view model) const {
  if (grid == nullptr && picture.name.empty()) return;
  throw InputError(fmt::format("{} does not go with {}, which is the domain",
                               setting(grid != nullptr ? "density_grid" : "density_image"), setting(model)));
}

std::vector<double> DensityInput::load_face_weights(std::int64_t faces) const {
  if (!expression.empty() || function)
    throw InputError(fmt::format("give {} or {}, not both", setting("density"), setting("face_weights")));
  const RawPoints raw = read_weights(face_weights);
  if (raw.dim != 1 || raw.sets != 1 || raw.points != faces) {
    throw InputError(
        fmt::format("{}: it has {} rows of {}, but the mesh needs one weight for each of its {} "
                    "triangles. A face of k corners counts as k - 2",
                    raw.name, raw.sets * raw.points, raw.dim, faces));
  }
  std::vector<double> weights = raw.read({0, faces});
  for (std::int64_t face = 0; face < faces; ++face) {
    if (!(weights[face] >= 0 && std::isfinite(weights[face])))
      throw InputError(fmt::format("{}: the weight of face {} is {}, but must be finite and not negative",
                                   raw.name, face, weights[face]));
  }
  return weights;
}

std::optional<Field> DensityInput::field(int dim) const {
  if (std::ranges::count(std::array{!expression.empty() || function, grid != nullptr, !picture.name.empty()},
                         true) > 1) {
    throw InputError(fmt::format("give {} or {}, not both", setting("density"),
                                 setting(picture.name.empty() ? "density_grid" : "density_image")));
  }
  if (expression.empty() && !function) return {};
  return checked(function ? *function : parse_expression(expression, dim), dim);
}

Raster DensityInput::rasterize(const Team& team, const DensityDomain& domain, Observer& observer) const {
  const int dim = domain.space.dim;
  Raster raster;
  team.together([&] {
    std::optional<Field> given = field(dim);
    if (!given) return;
    if (domain.region)
      given = composed(
          *given, [units = Units::of(domain.region)](const Position& place) { return units.to_user(place); });
    raster = raster_of(*given, domain.space, domain.points, observer);
  });
  if (!raster.values.empty()) return raster;
  if (grid == nullptr && dim != 2) throw InputError(setting("density_image") + " is 2D only");
  raster = grid != nullptr ? raster_of(*grid, dim, domain.points)
                           : subdivide(load_ink(team, observer), domain.points);
  if (domain.region)
    stretch_to(domain.space, grid != nullptr ? "the density" : picture.name, raster, observer);
  return raster;
}

void require_density_memory(const Team& team, const Raster& raster) {
  require_memory(team, RasterDensity::bytes_per_cell * static_cast<double>(raster.values.size()),
                 "the density", "scale the image down, or run fewer ranks on each node");
}

std::unique_ptr<Density> density_of(const Team& team, Raster raster, const Space& space) {
  require_density_memory(team, raster);
  return std::make_unique<RasterDensity>(std::move(raster), space.domain, space.dim);
}

void warn_of_sharp_peaks(const Raster& raster, std::int64_t points, std::string_view work,
                         Observer& observer) {
  if (raster.refinement.roots.empty()) return;
  double most = 0;
  for (const auto& [cell, root] : raster.refinement.roots) most = std::max<double>(most, raster.values[cell]);
  const double held =
      static_cast<double>(points) * most / std::accumulate(raster.values.begin(), raster.values.end(), 0.0);
  if (held < 4) return;
  observer.warn(
      fmt::format("the density has a peak within one cell of its grid that holds about {:.0f} points, and {} "
                  "takes that cell as flat",
                  held, work));
}

}  // namespace bluecap::operations
