#pragma once

#include <functional>
#include <vector>

#include "parallel/team.hpp"
#include "solver/local/sample_store.hpp"

namespace bluecap {

/// Sites are numbered so that runs of them are compact, and cut into tiles. Tiles fix the order of all
/// exchanges, and depend on the number of sites alone: ranks and threads only decide where a tile is worked.
struct Tiling {
  Partition tiles;  ///< Of the sites.
  Partition ranks;  ///< Of the tiles.

  Tiling(std::int64_t sites, int rank_count, std::int64_t least_tile = 128);

  Range sites_of(int rank) const { return {tiles.start(ranks[rank].first), tiles.start(ranks[rank].last)}; }
  int rank_of_tile(std::int64_t tile) const { return static_cast<int>(ranks.owner(tile)); }
  int rank_of_site(std::int64_t site) const { return rank_of_tile(tiles.owner(site)); }
};

/// One rank's share of an assignment of samples to sites.
struct Tessellation {
  Team team;
  Frame frame;
  Tiling tiling;
  Range tiles;  ///< This rank's.
  Range sites;  ///< This rank's: cell i is site sites.first + i.
  SampleLayout layout;
  std::vector<Cell> cells;           ///< Its own, and after them any guests of a Gathering.
  std::vector<std::int64_t> labels;  ///< Of its own cells: the place of each site in the result.
  /// For each of its tiles, whether it has stood unchanged through an epoch of exact exchanges. No pair of
  /// cells in such tiles has a swap to make.
  std::vector<std::int32_t> at_rest;
  SampleStore store;
  std::vector<std::size_t> tile_starts;  ///< In the store.

  /// With no samples yet.
  Tessellation(const Team& ranks, const Space& space, const Tiling& cuts);

  std::span<Cell> own() { return {cells.data(), labels.size()}; }
  std::span<const Cell> own() const { return {cells.data(), labels.size()}; }

  void dismiss_guests() { cells.resize(labels.size()); }

  /// The places in `cells` of this rank's tile number `tile`, counted from 0.
  Range cells_of(std::int64_t tile) const {
    const Range range = tiling.tiles[tiles.first + tile];
    return {range.first - sites.first, range.last - sites.first};
  }

  /// The tile, counted in the same way, that holds one of its own cells.
  std::int64_t tile_of(std::int64_t cell) const {
    return tiling.tiles.owner(sites.first + cell) - tiles.first;
  }

  std::span<Cell> cells_in(Range range) { return own().subspan(range.first, range.size()); }

  /// Runs `work(tile, cells_of(tile))` for each of this rank's tiles, on its threads.
  void for_each_tile(const std::function<void(std::int64_t, Range)>& work) const;

  /// Makes room for the cells' capacities, and for at least `least_words` for each. Then each tile is seated.
  void make_room(std::size_t least_words);
  /// Points a tile's cells at their room, for the capacities and layout that they have now.
  void seat(std::int64_t tile);

  /// Recounts every cell, and returns this rank's energy.
  Int128 recount();
};

/// The sum over all ranks.
Tally sum_over(const Team& team, const Tally& tally);

}  // namespace bluecap
