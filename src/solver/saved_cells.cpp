#include "solver/saved_cells.hpp"

#include "base/assert.hpp"
#include "solver/levels.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t words_at_once = 1 << 22;

Range times(Range range, std::int64_t factor) { return {range.first * factor, range.last * factor}; }

void read_cells(StateReader& state, Tessellation& tessellation, int capacity, int finest) {
  const auto sites = state.read<std::int32_t>("/cells/sites", times(tessellation.own_sites(), 3));
  const auto momenta = state.read<float>("/cells/momenta", times(tessellation.own_sites(), 3));
  const auto labels = state.read<std::int64_t>("/cells/labels", tessellation.own_sites());
  if (state.has("/tiles_at_rest")) {
    const auto at_rest = state.read<std::int32_t>("/tiles_at_rest", tessellation.own_tiles());
    for (std::int64_t tile = 0; tile < std::ssize(at_rest); ++tile)
      tessellation.set_at_rest(tile, at_rest[tile] != 0);
  }
  state.read<std::int32_t>("/cells/samples", {});  // a rank with no tile must read from it too
  for (std::int64_t i = 0; i < std::ssize(labels); ++i) {
    tessellation.set_label(i, labels[i]);
    Cell& cell = tessellation.cells()[i];
    std::copy_n(&sites[3 * i], 3, cell.site.begin());
    std::copy_n(&momenta[3 * i], 3, cell.momentum.begin());
    cell.capacity = capacity;
  }
  tessellation.set_tagged(capacity < finest);
  tessellation.allocate_samples(words_per_site(finest, tessellation.dim()));
  const int planes = tessellation.layout().planes();
  for (std::int64_t tile = 0; tile < tessellation.own_tiles().size(); ++tile) {
    const std::span<Cell> cells = tessellation.cells_in(tessellation.cells_of(tile));
    const auto words = state.read<std::int32_t>(
        "/cells/samples", times(tessellation.tiling().sites_of_tile(tessellation.own_tiles().first + tile),
                                std::int64_t{planes} * capacity));
    for (std::size_t i = 0; i < cells.size() * planes; ++i) {
      std::copy_n(&words[i * capacity], capacity, cells[i / planes].plane(static_cast<int>(i % planes)));
    }
  }
}

}  // namespace

void save_cells(StateWriter& state, const Tessellation& tessellation, int capacity) {
  std::vector<std::int32_t> sites;
  std::vector<float> momenta;
  for (const Cell& cell : tessellation.own_cells()) {
    BLUECAP_ASSERT(cell.capacity == capacity);
    sites.insert(sites.end(), cell.site.begin(), cell.site.end());
    momenta.insert(momenta.end(), cell.momentum.begin(), cell.momentum.end());
  }
  state.put("/cells/sites", sites);
  state.put("/cells/momenta", momenta);
  state.put("/cells/labels", std::vector(tessellation.labels().begin(), tessellation.labels().end()));
  std::vector<std::int32_t> at_rest(tessellation.own_tiles().size());
  for (std::int64_t tile = 0; tile < std::ssize(at_rest); ++tile)
    at_rest[tile] = tessellation.is_at_rest(tile) ? 1 : 0;
  state.put("/tiles_at_rest", at_rest);

  // The samples are written in batches, without their padding, so that no second copy of them all is needed.
  const std::int64_t per_cell = std::int64_t{tessellation.layout().planes()} * capacity;
  const std::int64_t size = tessellation.tiling().site_count() * per_cell;
  for (std::int64_t next = 0; tessellation.team().any(next < tessellation.own_sites().size());) {
    const std::int64_t first = (tessellation.own_sites().first + next) * per_cell;
    std::vector<std::int32_t> words;
    for (; next < tessellation.own_sites().size() && std::ssize(words) < words_at_once; ++next) {
      for (int plane = 0; plane < tessellation.layout().planes(); ++plane) {
        const std::int32_t* const start = tessellation.cells()[next].plane(plane);
        words.insert(words.end(), start, start + capacity);
      }
    }
    state.write("/cells/samples", size, first, std::span<const std::int32_t>(words));
  }
}

void restore_cells(StateReader& state, Tessellation& tessellation, int capacity, int finest) {
  state.team().together([&] { read_cells(state, tessellation, capacity, finest); });
  state.verify();
}

}  // namespace bluecap
