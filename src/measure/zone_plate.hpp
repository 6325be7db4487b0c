#pragma once

#include <bluecap/method.hpp>
#include <bluecap/points.hpp>

#include "base/image.hpp"
#include "parallel/team.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 3> filter_names{"gaussian", "mitchell", "sinc"};

/// Errors are in grey values, where black to white is 1.
struct PlateRendering {
  Image image;  ///< On the root rank.
  double rmse = 0;
  /// Where the plate's frequency is under half the set's Nyquist limit, √n/2.
  double low_frequency_rmse = 0;
  std::vector<double> frequency;  ///< The plate's own, over √n, in rings about its corner.
  std::vector<double> error;      ///< The RMS error in each of those.
};

/// Samples (1 + sin(π√n (x² + y²)))/2 at the points of the unit square, so that its frequency reaches √n
/// at the far sides. It is reconstructed on size² pixels with the filter, over the sum of its weights, and
/// compared with the exact convolution. Every rank gives all the points. Collective.
PlateRendering zone_plate(const Team& team, const PointSet& points, std::int64_t size, Filter filter,
                          Observer& observer);

}  // namespace bluecap
