#include "solver/distributed/tessellation.hpp"

#include <bit>
#include <numeric>

#include "parallel/threads.hpp"

namespace bluecap {
namespace {

/// Large tiles have short seams, and many tiles share out evenly. A power of two suits most rank counts.
std::int64_t tile_count(std::int64_t sites, std::int64_t least_tile) {
  const std::int64_t size = std::max(least_tile, std::min<std::int64_t>(sites / 64, 1024));
  return static_cast<std::int64_t>(
      std::bit_floor(static_cast<std::uint64_t>(std::max<std::int64_t>(sites / size, 1))));
}

}  // namespace

Tiling::Tiling(std::int64_t sites, int rank_count, std::int64_t least_tile)
    : tiles{sites, tile_count(sites, least_tile)}, ranks{tiles.parts, rank_count} {}

Tessellation::Tessellation(const Team& ranks, const Space& space, const Tiling& cuts)
    : team(ranks),
      frame(space),
      tiling(cuts),
      tiles(cuts.ranks[ranks.rank()]),
      sites(cuts.sites_of(ranks.rank())),
      layout{space.dim, false},
      labels(sites.size()),
      at_rest(tiles.size()) {
  cells.reserve(sites.size() + (team.size() > 1 ? sites.size() / 4 : 0));
  cells.resize(sites.size());
  std::iota(labels.begin(), labels.end(), sites.first);
}

void Tessellation::for_each_tile(const std::function<void(std::int64_t, Range)>& work) const {
  in_parallel(tiles.size(), [&](std::int64_t tile) { work(tile, cells_of(tile)); });
}

void Tessellation::make_room(std::size_t least_words) {
  tile_starts = {0};
  for (std::int64_t tile = 0; tile < tiles.size(); ++tile) {
    const std::span<Cell> tile_cells = cells_in(cells_of(tile));
    tile_starts.push_back(tile_starts.back() +
                          std::max(words_of(tile_cells, layout), least_words * tile_cells.size()));
  }
  store = SampleStore(tile_starts.back());
  for (std::int64_t tile = 0; tile < tiles.size(); ++tile) seat(tile);
}

void Tessellation::seat(std::int64_t tile) {
  store.seat(cells_in(cells_of(tile)), layout, tile_starts[tile]);
}

Int128 Tessellation::recount() {
  std::vector<Int128> energies(tiles.size());
  for_each_tile([&](std::int64_t tile, Range range) {
    for (Cell& cell : cells_in(range)) energies[tile] += cell.recount(layout.dim);
  });
  return std::accumulate(energies.begin(), energies.end(), Int128{0});
}

Tally sum_over(const Team& team, const Tally& tally) {
  // The gain travels as three limbs, which leave room for the carries.
  constexpr int limb = 40;
  constexpr std::int64_t mask = (std::int64_t{1} << limb) - 1;
  std::array<std::int64_t, 6> sums{static_cast<std::int64_t>(tally.gain & mask),
                                   static_cast<std::int64_t>(tally.gain >> limb & mask),
                                   static_cast<std::int64_t>(tally.gain >> 2 * limb),
                                   tally.exchanges,
                                   tally.moves,
                                   tally.scans};
  team.sum(sums);
  return {sums[0] + (Int128{sums[1]} << limb) + (Int128{sums[2]} << 2 * limb), sums[3], sums[4], sums[5]};
}

}  // namespace bluecap
