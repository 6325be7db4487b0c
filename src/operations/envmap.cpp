#include "operations/envmap.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <limits>

#include "base/assert.hpp"
#include "parallel/memory.hpp"
#include "samplers/ccvt.hpp"
#include "samplers/lights.hpp"

namespace bluecap::operations {
namespace {

constexpr Space sphere{Domain::sphere, 3};

/// Six faces in a strip, or in a cross whose corners are blank.
bool has_cube_layout(const Image& map) {
  if (map.width == 6 * map.height || map.height == 6 * map.width) return true;
  if (3 * map.width != 4 * map.height && 4 * map.width != 3 * map.height) return false;
  const std::size_t face = std::max(map.width, map.height) / 4;
  const float blank = luminance(map.at(map.width - 1, 0));
  const float middle = luminance(map.at(map.width * 3 / 8, map.height * 3 / 8));
  for (std::size_t y = 0; y < face; ++y) {
    for (std::size_t x = 1; x <= face; ++x) {
      if (luminance(map.at(map.width - x, y)) != blank ||
          luminance(map.at(map.width - x, map.height - 1 - y)) != blank)
        return false;
    }
  }
  return middle != blank;
}

Image load_map(const Team& team, const ImageInput& input, Observer& observer) {
  LoadedImage loaded = input.load(team, {3, 0, true}, observer);
  const Image& map = loaded.image;
  if (loaded.cube_map || has_cube_layout(map)) {
    throw InputError(fmt::format(
        "{}: this is a cube map. Convert it to a latitude-longitude map, as exrenvmap -l does", input.name));
  }
  if (std::ranges::max(map.values) < std::numeric_limits<float>::min()) {
    throw InputError(fmt::format(
        "{}: the image is blank: every pixel is black, so there is no light to sample", input.name));
  }
  if (map.width / 2 > map.height + 1 || map.height > map.width / 2 + 1) {
    observer.warn(
        fmt::format("{}: a latitude-longitude map is usually twice as wide as high; these {} x {} pixels are "
                    "stretched over the sphere",
                    input.name, map.width, map.height));
  }
  require_memory(team, (RasterDensity::bytes_per_cell + 4) * static_cast<double>(map.width * map.height),
                 "the map", "scale it down, or run fewer ranks on each node");
  return std::move(loaded.image);
}

}  // namespace

Demand demand(const EnvmapRequest& request, int ranks) {
  return request.demand(DomainOutline::of(sphere), false, ranks);
}

Lights envmap(const Team& team, const EnvmapRequest& request, Observer& observer) {
  BLUECAP_ASSERT(request.sets == 1 && request.sampler.method == Method::ccvt);
  request.check(team, DomainOutline::of(sphere), false);
  Lights lights{{}, {}, load_map(team, request.map, observer)};
  const EnvironmentDensity density(lights.map, request.sampler.points);
  const auto sum_powers = [&](const Optimiser& ccvt) {
    lights.powers = cell_powers(tessellation_of(ccvt), density);
  };
  lights.directions = make_sets(team, density, request, observer, {.finished = sum_powers});
  return lights;
}

}  // namespace bluecap::operations
