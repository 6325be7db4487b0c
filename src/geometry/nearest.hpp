#pragma once

#include "geometry/kd_tree.hpp"

namespace bluecap {

/// The entry nearest to a place, other than `but`. The tree must have such a one.
inline const KdTree::Entry& nearest_entry(const KdTree& tree, const Position& place,
                                          const KdTree::Entry* but = nullptr) {
  const KdTree::Entry* nearest = tree.entries().data();
  double least2 = HUGE_VAL;
  tree.search(
      place, [&](const Box& box, const Position& origin) { return box.distance2(origin) < least2; },
      [&](std::span<const KdTree::Entry> entries, const Position& origin) {
        for (const KdTree::Entry& entry : entries) {
          if (&entry == but) continue;
          const double gap2 = distance2(entry.place, origin);
          if (gap2 < least2) nearest = &entry;
          least2 = std::min(least2, gap2);
        }
      });
  return *nearest;
}

struct Nearby {
  double distance2;
  const KdTree::Entry* entry;
};

/// Fills `found` with the `most` entries that are nearest to a place, within `reach` and other than `but`.
/// The nearer come first, and then those of lower index, so the list does not depend on the shape of the
/// tree.
void find_nearest(const KdTree& tree, const Position& place, double reach, std::size_t most,
                  std::vector<Nearby>& found, const KdTree::Entry* but = nullptr);

}  // namespace bluecap
