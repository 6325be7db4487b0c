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

struct ZoneplateOptions {
  std::optional<std::int64_t> resolution = {};  ///< Pixels along a side. By default, one for each point.
  Filter filter = Filter::gaussian;
  std::optional<std::array<double, 2>> bounds = {};  ///< The coordinates that stand for 0 and 1.
  bool rescale = false;                              ///< Or else fit the points into the square.
};

/// As docs/analysis.md defines it.
struct Zoneplate {
  Image image;
  double rmse = 0;
  double low_frequency_rmse = 0;
  std::vector<double> frequency = {};  ///< The plate's own, over √n, in rings about its corner.
  std::vector<double> error = {};      ///< The RMS error in each of those.
};

/// Samples a zone plate with points of the unit square, and reconstructs it. Every rank gives all the points,
/// and gets the result.
BLUECAP_API Zoneplate zoneplate(const PointSet& points, const ZoneplateOptions& options = {},
                                const Execution& execution = {});

}  // namespace bluecap
