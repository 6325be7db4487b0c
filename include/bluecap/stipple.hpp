#pragma once

#include <array>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/image.hpp>
#include <bluecap/method.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>
#include <vector>

namespace bluecap {

/// Of a stipple's dots. A tour is a short way for a pen, which never crosses itself.
enum class Order { none, tour };

struct StippleOptions {
  std::int64_t points = 0;
  Method method = Method::ccvt;  ///< Or, for comparison, lloyd or random.
  double gamma = 1;              ///< The darkness is raised to this power.
  bool invert = false;           ///< The dots go where the picture is bright.
  double white = 0.95;           ///< Grey values from here up get no dots.
  int samples_per_site = 256;
  std::uint64_t seed = 0;
  std::optional<std::int64_t> max_iterations = {};
  double sharpen = 0;  ///< The amount of an unsharp mask at the dots' spacing.
  /// The dots' diameter, where the picture's longer side is 1. If `points` is 0 it chooses the count.
  std::optional<double> pen = {};
  /// Or else their radius where the picture is palest, and where it is black.
  std::optional<std::array<double, 2>> radius = {};
  Order order = Order::none;
  bool line = false;  ///< They are for one stroke along their tour, whose width is twice the radius.
};

struct Stipple {
  PointSet dots;      ///< In a box of the picture's shape, whose longer side is 1; y points down.
  double radius = 0;  ///< In the same units. It gives the picture's overall tone.
  std::vector<double> radii = {};  ///< Of each dot, if they vary. Then `radius` is their mean.
};

/// Draws a picture in dots. Every rank gives the picture, and gets all the dots.
BLUECAP_API Stipple stipple(const Image& picture, const StippleOptions& options,
                            const Execution& execution = {});

}  // namespace bluecap
