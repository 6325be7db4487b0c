#include "samplers/finishing/neighbour_lists.hpp"

#include <numeric>
#include <utility>

#include "base/assert.hpp"
#include "geometry/kd_tree.hpp"
#include "parallel/threads.hpp"

namespace bluecap {

NeighbourLists::NeighbourLists(const DistributedPoints& points, std::span<const char> is_free, double reach,
                               std::size_t most, Observer& observer)
    : starts_(is_free.size() + 1) {
  BLUECAP_ASSERT(is_free.size() == points.owned().size() && points.covers(reach));
  constexpr std::int64_t block = 2048;
  std::vector<std::vector<std::int32_t>> by_block(is_free.size() / block + 1);
  in_blocks(points.team(), observer, std::ssize(is_free), block, [&](Range some) {
    std::vector<Nearby> found;
    for (auto point = some.first; point < some.last; ++point) {
      if (is_free[point] == 0) continue;
      const KdTree::Entry& own = points.owned()[point];
      find_nearest(points.tree(), own.place, reach, most, found, &own);
      for (const Nearby& other : found) by_block[some.first / block].push_back(points.entry_of(*other.entry));
      starts_[point + 1] = std::ssize(found);
    }
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.reserve(starts_.back());
  for (auto& some : by_block) std::ranges::copy(std::exchange(some, {}), std::back_inserter(entries_));
}

}  // namespace bluecap
