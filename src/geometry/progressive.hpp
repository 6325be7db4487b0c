#pragma once

#include "base/random.hpp"
#include "geometry/gap_tree.hpp"

namespace bluecap {

/// An order in which, for every k, the first k points of a set are blue noise too. The set's `first` points
/// stay first. Distances are measured as a GapTree does. It takes time in proportion to n log n.
std::vector<std::int32_t> progressive_order(const PointSet& points, std::int64_t first, const Random& random,
                                            const GapTree::SpacingAt& spacing_at = {});

}  // namespace bluecap
