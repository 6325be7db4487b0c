#pragma once

#include <algorithm>
#include <bluecap/points.hpp>
#include <cmath>
#include <cstdint>
#include <span>

#include "geometry/space.hpp"

namespace bluecap {

struct Box {
  Position low;
  Position high;

  double distance2(const Position& point) const {
    double sum = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double gap = point[axis] - std::min(std::max(point[axis], low[axis]), high[axis]);
      sum += gap * gap;
    }
    return sum;
  }
};

/// Finds the points near a place, however uneven they are. On a torus it finds their nearby images.
class KdTree {
 public:
  struct Entry {
    Position place;
    std::size_t index;  ///< In the set.
  };

  explicit KdTree(const PointSet& points);

  const Space& space() const { return space_; }
  /// The points, in an order that keeps neighbours close.
  std::span<const Entry> entries() const { return entries_; }

  /// Calls `visit(entries, origin)` for runs of points, the nearer first, in boxes for which
  /// `wanted(box, origin)`. The origin is `from`, or on a torus one of its images.
  template <class Wanted, class Visit>
  void search(const Position& from, const Wanted& wanted, const Visit& visit) const {
    for (const Position& shift : images_) {
      descend(1, entries_, {from[0] + shift[0], from[1] + shift[1], from[2] + shift[2]}, wanted, visit);
    }
  }

  /// From an entry to the nearest other point. Infinite if there is none.
  double nearest_distance(const Entry& entry) const;

 private:
  static constexpr std::size_t leaf_size = 12;

  void build(std::size_t node, std::span<Entry> entries);

  template <class Wanted, class Visit>
  void descend(std::size_t node, std::span<const Entry> entries, const Position& origin, const Wanted& wanted,
               const Visit& visit) const {
    if (!wanted(boxes_[node], origin)) return;
    if (entries.size() <= leaf_size) return visit(entries, origin);
    const std::array halves{entries.first(entries.size() / 2), entries.subspan(entries.size() / 2)};
    const std::size_t nearer =
        boxes_[2 * node].distance2(origin) <= boxes_[2 * node + 1].distance2(origin) ? 0 : 1;
    descend(2 * node + nearer, halves[nearer], origin, wanted, visit);
    descend(2 * node + 1 - nearer, halves[1 - nearer], origin, wanted, visit);
  }

  Space space_;
  std::vector<Entry> entries_;
  std::vector<Box> boxes_;  ///< Node i has the children 2i and 2i + 1.
  std::vector<Position> images_;
};

}  // namespace bluecap
