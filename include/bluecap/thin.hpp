#pragma once

#include <bluecap/convergence.hpp>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/method.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>
#include <vector>

namespace bluecap {

/// Give `points` or `min_distance`.
struct ThinOptions {
  std::int64_t points = 0;
  /// No two kept points are closer, and every given one is within it of a kept one. For degrees it is in
  /// metres.
  std::optional<double> min_distance = {};
  ThinBy by = ThinBy::space;
  std::uint64_t seed = 0;
  Order order = Order::none;          ///< That keeps the cloud's own. Or progressive.
  bool degrees = false;               ///< The two coordinates are longitude and latitude.
  Finish finish = Finish::automatic;  ///< `none` stops after farthest-point sampling, for speed.
};

struct Thinned {
  std::vector<std::int64_t> indices;  ///< Of the kept points, in the cloud.
  Convergence convergence = {};
  std::int64_t outliers = 0;  ///< The lone points that were left out, which are 1% of the cloud at most.
};

/// Chooses an even subset of a cloud. Its coordinates may be in any units: of its space, only `dim` counts.
/// Every rank gives all of it, and gets all the indices.
BLUECAP_API Thinned thin(const PointSet& cloud, const ThinOptions& options, const Execution& execution = {});

}  // namespace bluecap
