#include "solver/saved_cells.hpp"

#include "solver/levels.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t words_at_once = 1 << 22;

Range times(Range range, std::int64_t factor) { return {range.first * factor, range.last * factor}; }

void read_cells(StateReader& state, Tessellation& tessellation, int capacity, int finest) {
  const auto sites = state.read<std::int32_t>("/cells/sites", times(tessellation.sites, 3));
  const auto momenta = state.read<float>("/cells/momenta", times(tessellation.sites, 3));
  tessellation.labels = state.read<std::int64_t>("/cells/labels", tessellation.sites);
  if (state.has("/tiles_at_rest"))
    tessellation.at_rest = state.read<std::int32_t>("/tiles_at_rest", tessellation.tiles);
  state.read<std::int32_t>("/cells/samples", {});
  for (std::size_t i = 0; i < tessellation.cells.size(); ++i) {
    Cell& cell = tessellation.cells[i];
    std::copy_n(&sites[3 * i], 3, cell.site.begin());
    std::copy_n(&momenta[3 * i], 3, cell.momentum.begin());
    cell.capacity = capacity;
  }
  tessellation.layout.tagged = capacity < finest;
  tessellation.make_room(words_per_site(finest, tessellation.layout.dim));
  const int planes = tessellation.layout.planes();
  for (std::int64_t tile = 0; tile < tessellation.tiles.size(); ++tile) {
    const std::span<Cell> cells = tessellation.cells_in(tessellation.cells_of(tile));
    const auto words = state.read<std::int32_t>(
        "/cells/samples",
        times(tessellation.tiling.tiles[tessellation.tiles.first + tile], std::int64_t{planes} * capacity));
    for (std::size_t i = 0; i < cells.size() * planes; ++i) {
      std::copy_n(&words[i * capacity], capacity, cells[i / planes].plane(static_cast<int>(i % planes)));
    }
  }
}

}  // namespace

void save_cells(StateWriter& state, const Tessellation& tessellation, int capacity) {
  std::vector<std::int32_t> sites;
  std::vector<float> momenta;
  for (const Cell& cell : tessellation.own()) {
    sites.insert(sites.end(), cell.site.begin(), cell.site.end());
    momenta.insert(momenta.end(), cell.momentum.begin(), cell.momentum.end());
  }
  state.put("/cells/sites", sites);
  state.put("/cells/momenta", momenta);
  state.put("/cells/labels", tessellation.labels);
  state.put("/tiles_at_rest", tessellation.at_rest);

  const std::int64_t per_cell = std::int64_t{tessellation.layout.planes()} * capacity;
  const std::int64_t size = tessellation.tiling.tiles.items * per_cell;
  for (std::int64_t next = 0; tessellation.team.any(next < tessellation.sites.size());) {
    const std::int64_t first = (tessellation.sites.first + next) * per_cell;
    std::vector<std::int32_t> words;
    for (; next < tessellation.sites.size() && std::ssize(words) < words_at_once; ++next) {
      for (int plane = 0; plane < tessellation.layout.planes(); ++plane) {
        const std::int32_t* const start = tessellation.cells[next].plane(plane);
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
