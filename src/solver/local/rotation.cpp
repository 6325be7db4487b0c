#include "solver/local/rotation.hpp"

#include <vector>

namespace bluecap {

Int128 best_gain(const Cell& from, const Cell& to, int dim) {
  Int128 best = gain_of(from.sample(0, dim), from, to);
  for (int slot = 1; slot < from.capacity; ++slot)
    best = std::max(best, gain_of(from.sample(slot, dim), from, to));
  return best;
}

void rotate_exactly(std::span<Cell* const> cycle, SampleLayout layout, Tally& tally) {
  const std::size_t length = cycle.size();
  const auto next = [&](std::size_t i) -> const Cell& { return *cycle[(i + 1) % length]; };
  tally.scans += std::ssize(cycle);
  std::vector<Int128> best(length);
  Int128 surplus = 0;
  for (std::size_t i = 0; i < length; ++i) surplus += best[i] = best_gain(*cycle[i], next(i), layout.dim);
  if (surplus <= 0) return;

  // A sample can take part only if it falls short of its cell's best by less than the surplus.
  std::vector<std::vector<std::pair<Int128, int>>> candidates(length);
  std::size_t rounds = SIZE_MAX;
  for (std::size_t i = 0; i < length; ++i) {
    for (int slot = 0; slot < cycle[i]->capacity; ++slot) {
      const Int128 shortfall = best[i] - gain_of(cycle[i]->sample(slot, layout.dim), *cycle[i], next(i));
      if (shortfall < surplus) candidates[i].emplace_back(shortfall, slot);
    }
    std::ranges::sort(candidates[i]);
    rounds = std::min(rounds, candidates[i].size());
  }
  std::vector<int> slots(length);
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < length; ++i) slots[i] = candidates[i][round].second;
    if (!try_rotation(cycle, std::span<const int>(slots), layout, tally)) return;
  }
}

}  // namespace bluecap
