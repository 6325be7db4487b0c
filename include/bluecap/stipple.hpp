#pragma once

#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/image.hpp>
#include <bluecap/method.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>

namespace bluecap {

struct StippleOptions {
  std::int64_t points = 0;
  Method method = Method::ccvt;  ///< Or, for comparison, lloyd or random.
  double gamma = 1;              ///< The darkness is raised to this power.
  bool invert = false;           ///< The dots go where the picture is bright.
  double white = 0.95;           ///< Grey values from here up get no dots.
  int samples_per_site = 256;
  std::uint64_t seed = 0;
  std::optional<std::int64_t> max_iterations = {};
};

struct Stipple {
  PointSet dots;      ///< In a box of the picture's shape, whose longer side is 1; y points down.
  double radius = 0;  ///< In the same units. It gives the picture's overall tone.
};

/// Draws a picture in dots. Every rank gives the picture, and gets all the dots.
BLUECAP_API Stipple stipple(const Image& picture, const StippleOptions& options,
                            const Execution& execution = {});

}  // namespace bluecap
