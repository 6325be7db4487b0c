#include "solver/distributed/regroup.hpp"

#include <utility>

#include "base/assert.hpp"
#include "parallel/sort.hpp"

namespace bluecap {
namespace {

/// For each of this rank's cells, the number of its site in the sorted order.
std::vector<std::int64_t> sorted_numbers(const Tessellation& tessellation) {
  const Range own = tessellation.own_sites();
  std::vector<Labelled<std::int64_t>> sites(own.size());
  tessellation.for_each_tile([&](std::int64_t, Range range) {
    std::vector<std::int64_t> tags(tessellation.cells().front().capacity);
    const auto median = tags.begin() + std::ssize(tags) / 2;
    for (auto i = range.first; i < range.last; ++i) {
      for (int slot = 0; slot < std::ssize(tags); ++slot)
        tags[slot] = tessellation.cells()[i].tag(slot, tessellation.layout());
      std::ranges::nth_element(tags, median);
      sites[i] = {own.first + i, *median};
    }
  });
  sites = sort_across(tessellation.team(), std::move(sites), own.size(),
                      [](const auto& a, const auto& b) { return a.value < b.value; });
  for (std::int64_t i = 0; i < own.size(); ++i) sites[i].value = own.first + i;
  sites = tessellation.team().route(
      std::move(sites), [&](const auto& site) { return tessellation.tiling().rank_of_site(site.label); });
  std::vector<std::int64_t> numbers(own.size());
  for (const auto& [site, number] : sites) numbers[site - own.first] = number;
  return numbers;
}

/// Sends off the cells whose numbers are other ranks'. As many arrive, and take their places.
void trade_with_other_ranks(Tessellation& tessellation, std::span<std::int64_t> numbers) {
  const SampleLayout layout = tessellation.layout();
  const std::span<Cell> cells = tessellation.own_cells();
  std::vector<std::int64_t> vacant;
  Messages messages;
  for (std::int64_t i = 0; i < std::ssize(cells); ++i) {
    if (tessellation.own_sites().contains(numbers[i])) continue;
    vacant.push_back(i);
    auto& message = messages[tessellation.tiling().rank_of_site(numbers[i])];
    append(message, numbers[i]);
    append(message, tessellation.labels()[i]);
    append(message, cells[i]);
    append_all<std::int32_t>(message, cells[i].storage(layout));
  }
  for (const auto& [rank, bytes] : tessellation.team().all_to_all(std::move(messages))) {
    for (ByteReader reader(bytes); !reader.done(); vacant.pop_back()) {
      BLUECAP_ASSERT(!vacant.empty());
      Cell& cell = cells[vacant.back()];
      numbers[vacant.back()] = reader.read<std::int64_t>();
      tessellation.set_label(vacant.back(), reader.read<std::int64_t>());
      std::int32_t* const words = std::exchange(cell, reader.read<Cell>()).words;
      cell.words = words;
      reader.read_all(cell.storage(layout));
    }
  }
  BLUECAP_ASSERT(vacant.empty());
}

}  // namespace

void regroup(Tessellation& tessellation) {
  BLUECAP_ASSERT(tessellation.layout().tagged);
  std::vector<std::int64_t> numbers = sorted_numbers(tessellation);
  trade_with_other_ranks(tessellation, numbers);
  const std::int64_t first = tessellation.own_sites().first;
  for (std::int64_t i = 0; i < std::ssize(numbers); ++i) {
    while (numbers[i] != first + i) {
      const std::int64_t place = numbers[i] - first;
      tessellation.swap_cells(i, place);
      std::swap(numbers[i], numbers[place]);
    }
  }
}

}  // namespace bluecap
