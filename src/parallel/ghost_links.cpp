#include "parallel/ghost_links.hpp"

#include <unordered_map>

namespace bluecap {

GhostLinks::GhostLinks(const DistributedPoints& points) : team_(points.team()) {
  if (team_.size() == 1) return;
  Messages indices;
  std::unordered_map<std::size_t, std::int32_t> ghosts;
  for (const KdTree::Entry& entry : points.tree().all_entries()) {
    if (!points.owned_point(entry)) {
      ghosts[entry.index] = points.entry_of(entry);
      continue;
    }
    for (const int rank : points.ranks_near(entry.place, points.halo())) {
      sent_[rank].push_back(points.entry_of(entry));
      append(indices[rank], entry.index);
    }
  }
  for (const std::size_t index : unpack<std::size_t>(team_.all_to_all(std::move(indices))))
    ghosts_.push_back(ghosts.at(index));
}

}  // namespace bluecap
