#include "solver/distributed/strays.hpp"

#include <cmath>

#include "parallel/threads.hpp"
#include "solver/distributed/gathering.hpp"
#include "solver/distributed/neighbours.hpp"
#include "solver/local/rotation.hpp"

namespace bluecap {
namespace {

constexpr int most_passes = 16;
constexpr float stray_distance = 3;  // in radii of the cells around

/// A cell with a stray. Any site in `between` gains by taking the stray, and the more the nearer its centre.
struct LongCell {
  std::int32_t cell;  ///< On its own rank.
  std::int64_t tile;
  Ball between;  ///< From the site to the stray.
};

Ball up_to_farthest_sample(const Cell& cell, const Frame& frame) {
  Point farthest = cell.site;
  for (int slot = 0; slot < cell.capacity; ++slot) {
    const Point sample = cell.sample(slot, frame.dim());
    if (distance2(sample, cell.site) > distance2(farthest, cell.site)) farthest = sample;
  }
  Shift half{};
  for (int axis = 0; axis < 3; ++axis) half[axis] = difference(farthest[axis], cell.site[axis]) / 2;
  return {frame.moved(cell.site, half), std::sqrt(cell.reach2) / 2};
}

/// Those that reach much further than the cells before or after them in their tile.
std::vector<LongCell> find_long_cells(const Tessellation& tessellation) {
  std::vector<std::vector<LongCell>> by_tile(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    const auto reach2 = [&](std::int64_t i) {
      return tessellation.cells[std::clamp(i, range.first, range.last - 1)].reach2;
    };
    for (auto i = static_cast<std::int32_t>(range.first); i < range.last; ++i) {
      const float usual = std::min({reach2(i - 2), reach2(i - 1), reach2(i + 1), reach2(i + 2)});
      if (reach2(i) <= stray_distance * stray_distance * usual) continue;
      by_tile[tile].push_back({i, tessellation.tiles.first + tile,
                               up_to_farthest_sample(tessellation.cells[i], tessellation.frame)});
    }
  });
  std::vector<LongCell> all;
  for (const auto& some : by_tile) all.insert(all.end(), some.begin(), some.end());
  return all;
}

std::int32_t nearest(std::span<const std::int32_t> among, const Point& place, std::span<const Cell> cells) {
  return std::ranges::min(among, {}, [&](std::int32_t cell) { return distance2(cells[cell].site, place); });
}

/// A long cell stays at its tile, and every tile sends it the cell that suits it best. One that several
/// want goes to the first.
std::vector<Visit> plan_offers(std::span<const LongCell> own, const Tessellation& tessellation,
                               const BallTree& sites, std::span<const Region> regions) {
  std::map<std::int32_t, std::int64_t> hosts;
  Messages messages;
  for (const LongCell& long_cell : own) {
    hosts.emplace(long_cell.cell, long_cell.tile);
    for (const auto& [region, rank] : regions) {
      if (overlap(long_cell.between, region)) append(messages[rank], long_cell);
    }
  }
  for (const LongCell& long_cell : unpack<LongCell>(tessellation.team.all_to_all(std::move(messages)))) {
    std::vector<std::int32_t> found;
    sites.find(long_cell.between, found);
    for (auto first = found.begin(); first != found.end();) {
      const Range tile = tessellation.cells_of(tessellation.tile_of(*first));
      const auto last = std::lower_bound(first, found.end(), tile.last);
      hosts.emplace(nearest({first, last}, long_cell.between.centre, tessellation.cells), long_cell.tile);
      first = last;
    }
  }
  std::vector<Visit> visits;
  visits.reserve(hosts.size());
  for (const auto& [cell, host] : hosts) visits.push_back({cell, host});
  return visits;
}

Tally swap_with_best_offers(std::span<const std::int32_t> group, std::span<const LongCell> long_cells,
                            Tessellation& tessellation) {
  Tally tally;
  for (const std::int32_t member : group) {
    const auto long_cell = std::ranges::lower_bound(long_cells, member, {}, &LongCell::cell);
    if (long_cell == long_cells.end() || long_cell->cell != member) continue;
    const std::int32_t partner = nearest(group, long_cell->between.centre, tessellation.cells);
    if (partner == member) continue;
    const std::array pair{&tessellation.cells[member], &tessellation.cells[partner]};
    rotate_exactly(pair, tessellation.layout, tally);
    for (Cell* cell : pair) cell->recount(tessellation.layout.dim);
  }
  return tally;
}

}  // namespace

Int128 relay_strays(Tessellation& tessellation) {
  std::vector<LongCell> long_cells = find_long_cells(tessellation);
  if (!tessellation.team.any(!long_cells.empty())) return 0;
  std::vector<Ball> sites;
  sites.reserve(tessellation.own().size());
  for (const Cell& cell : tessellation.own()) sites.push_back({cell.site, 0});
  const BallTree tree(sites);
  const std::vector<Region> regions = regions_of(tessellation.team, sites);

  Int128 gain = 0;
  for (int pass = 0; pass < most_passes; ++pass) {
    Gathering gathering(tessellation, plan_offers(long_cells, tessellation, tree, regions));
    std::vector<Tally> tallies(gathering.groups().size());
    in_parallel(std::ssize(tallies), [&](std::int64_t i) {
      tallies[i] = swap_with_best_offers(gathering.groups()[i], long_cells, tessellation);
    });
    gathering.go_home({}, 0);
    tessellation.dismiss_guests();
    gain += total(tallies).gain;
    if (!tessellation.team.any(total(tallies).exchanges > 0)) break;
    long_cells = find_long_cells(tessellation);
  }
  return gain;
}

}  // namespace bluecap
