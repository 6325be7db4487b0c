#pragma once

#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/image.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>

namespace bluecap {

struct ZoneplateOptions {
  std::optional<std::int64_t> resolution = {};  ///< Pixels along a side. By default, one for each point.
};

/// As docs/analysis.md defines it.
struct Zoneplate {
  Image image;
  double rmse = 0;
  double low_frequency_rmse = 0;
};

/// Samples a zone plate with points of the unit square, and reconstructs it. Every rank gives all the points,
/// and gets the result.
BLUECAP_API Zoneplate zoneplate(const PointSet& points, const ZoneplateOptions& options = {},
                                const Execution& execution = {});

}  // namespace bluecap
