#pragma once

#include <array>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/image.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>
#include <vector>

namespace bluecap {

struct EnvmapOptions {
  std::int64_t points = 0;
  int samples_per_site = 256;
  std::uint64_t seed = 0;
  std::optional<std::int64_t> max_iterations = {};
};

struct Lights {
  PointSet directions;                        ///< +y is the map's top row, and +z its centre.
  std::vector<std::array<double, 3>> powers;  ///< RGB. They sum to the map's integral over the sphere.
};

/// Turns a linear latitude-longitude map into lights of equal luminance. Every rank gives the map, and gets
/// all the lights.
BLUECAP_API Lights envmap(const Image& map, const EnvmapOptions& options, const Execution& execution = {});

}  // namespace bluecap
