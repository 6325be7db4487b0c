#pragma once

#include <functional>

#include "geometry/geometry.hpp"

namespace bluecap {

/// An order in which every prefix of a set is even: each point is the one that is farthest from all before
/// it. Distances are over the mean of the two points' `spacing_at`, which is finite, in any unit. The set's
/// `first` points stay first. It takes time in proportion to n log n.
std::vector<std::int32_t> progressive_order(const PointSet& points, std::int64_t first,
                                            const std::function<double(const Position&)>& spacing_at);

}  // namespace bluecap
