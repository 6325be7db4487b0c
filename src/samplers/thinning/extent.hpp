#pragma once

#include "samplers/thinning/cloud.hpp"

namespace bluecap {

/// How much of a cloud's length, area or volume each of its points stands for.
struct CloudExtent {
  int intrinsic_dim = 2;        ///< 1 for a curve, 2 for a surface and 3 for a volume.
  std::vector<float> measures;  ///< For each of this rank's points, in any unit. 0 for an outlier.
};

/// From the distances to the points' neighbours. An outlier is a point that is far from the others, also
/// beside the spacing that `kept` points will have. Collective.
CloudExtent extent_of(const Cloud& cloud, std::int64_t kept, Observer& observer);

}  // namespace bluecap
