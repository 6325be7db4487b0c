#include "geometry/kd_tree.hpp"

#include <bit>
#include <limits>

namespace bluecap {

KdTree::KdTree(const PointSet& points)
    : space_(points.space),
      entries_(points.size()),
      boxes_(2 * std::bit_ceil(points.size() / leaf_size + 1)),
      images_{Position()} {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    std::copy_n(points[i], space_.dim, entries_[i].place.begin());
    entries_[i].index = i;
  }
  build(1, entries_);
  for (int axis = 0; space_.domain == Domain::torus && axis < space_.dim; ++axis) {
    for (Position image : std::vector(images_)) {
      for (const double side : {-1, 1}) {
        image[axis] = side;
        images_.push_back(image);
      }
    }
  }
}

void KdTree::build(std::size_t node, std::span<Entry> entries) {
  Box& box = boxes_[node] = {entries.front().place, entries.front().place};
  for (const Entry& entry : entries) {
    for (int axis = 0; axis < 3; ++axis) {
      box.low[axis] = std::min(box.low[axis], entry.place[axis]);
      box.high[axis] = std::max(box.high[axis], entry.place[axis]);
    }
  }
  if (entries.size() <= leaf_size) return;
  const int axis =
      std::max({0, 1, 2}, [&](int a, int b) { return box.high[a] - box.low[a] < box.high[b] - box.low[b]; });
  const std::size_t half = entries.size() / 2;
  std::ranges::nth_element(entries, entries.begin() + half, {},
                           [&](const Entry& entry) { return entry.place[axis]; });
  build(2 * node, entries.first(half));
  build(2 * node + 1, entries.subspan(half));
}

double KdTree::nearest_distance(const Entry& entry) const {
  double best = std::numeric_limits<double>::infinity();
  search(
      entry.place, [&](const Box& box, const Position& origin) { return box.distance2(origin) < best; },
      [&](std::span<const Entry> others, const Position& origin) {
        for (const Entry& other : others) {
          if (other.index != entry.index) best = std::min(best, distance2(other.place, origin));
        }
      });
  return std::sqrt(best);
}

}  // namespace bluecap
