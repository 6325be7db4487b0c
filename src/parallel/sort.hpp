#pragma once

#include <tbb/parallel_sort.h>

#include "parallel/team.hpp"

namespace bluecap {

/// Sorts the items of all ranks as one array, of which this rank gets `count`. No two items may be equal
/// under `less`; the result is then the same however they were spread.
template <class T, class Less>
std::vector<T> sort_across(const Team& team, std::vector<T> items, std::int64_t count, const Less& less) {
  tbb::parallel_sort(items.begin(), items.end(), less);
  if (team.size() == 1) return items;

  const std::int64_t stride = team.total(std::ssize(items)) / (std::int64_t{32} * team.size()) + 1;
  std::vector<T> probes;
  for (std::int64_t i = stride * team.rank() / team.size(); i < std::ssize(items); i += stride) {
    probes.push_back(items[i]);
  }
  probes = team.all_gather(probes);
  std::sort(probes.begin(), probes.end(), less);
  const Partition bins{std::ssize(probes) + 1, team.size()};
  items = team.route(std::move(items), [&](const T& item) {
    return bins.owner(std::lower_bound(probes.begin(), probes.end(), item, less) - probes.begin());
  });
  tbb::parallel_sort(items.begin(), items.end(), less);
  return team.repartition(std::move(items), count);
}

}  // namespace bluecap
