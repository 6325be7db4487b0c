#pragma once

#include "parallel/distributed_points.hpp"

namespace bluecap {

/// The nearest neighbours of each owned point that is free, the nearest first.
class NeighbourLists {
 public:
  /// At `most` so many, within `reach`, which the halo must cover. Collective.
  NeighbourLists(const DistributedPoints& points, std::span<const char> is_free, double reach,
                 std::size_t most, Observer& observer);

  /// Of an owned point, as places among all the tree's entries.
  std::span<const std::int32_t> of(std::int64_t point) const {
    return std::span(entries_).subspan(starts_[point], starts_[point + 1] - starts_[point]);
  }
  /// Where a point's list starts among all the lists, which follow each other.
  std::int64_t start(std::int64_t point) const { return starts_[point]; }
  std::size_t size() const { return entries_.size(); }

 private:
  std::vector<std::int64_t> starts_;
  std::vector<std::int32_t> entries_;
};

}  // namespace bluecap
