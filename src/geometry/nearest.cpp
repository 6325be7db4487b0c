#include "geometry/nearest.hpp"

#include <algorithm>

namespace bluecap {

void find_nearest(const KdTree& tree, const Position& place, double reach, std::size_t most,
                  std::vector<Nearby>& found, const KdTree::Entry* but) {
  found.clear();
  double bound2 = reach * reach;
  const auto comes_first = [](const Nearby& a, const Nearby& b) {
    return a.distance2 < b.distance2 || (a.distance2 == b.distance2 && a.entry->index < b.entry->index);
  };
  const auto add = [&](const Nearby& next) {
    // On a narrow torus a point has several images in reach, of which the nearest counts.
    if (const auto image = std::ranges::find(found, next.entry, &Nearby::entry); image != found.end()) {
      if (image->distance2 <= next.distance2) return;
      found.erase(image);
    }
    found.insert(std::ranges::upper_bound(found, next, comes_first), next);
    if (found.size() > most) found.pop_back();
    if (found.size() == most) bound2 = found.back().distance2;
  };
  tree.search(
      place, [&](const Box& box, const Position& origin) { return box.distance2(origin) <= bound2; },
      [&](std::span<const KdTree::Entry> entries, const Position& origin) {
        for (const KdTree::Entry& entry : entries) {
          if (const double gap2 = distance2(entry.place, origin); gap2 <= bound2 && &entry != but)
            add({gap2, &entry});
        }
      });
}

}  // namespace bluecap
