#include "samplers/finishing/relocation.hpp"

#include "geometry/kd_tree.hpp"
#include "samplers/finishing/relaxation.hpp"

namespace bluecap {
namespace {

// These are in the local d_max.
constexpr double least_hole = 0.78;   // a smaller one closes by itself
constexpr double least_fit = 0.73;    // a point with less room would be one of a close pair
constexpr double most_crowded = 0.9;  // a point with more room would leave such a hole behind
constexpr double apart = 1.5;         // two changes that are nearer would upset each other's reckoning

struct Spot {
  double room;
  std::int64_t index;
  Position place;
};

/// All ranks' spots in that order, less those that are near an earlier one.
template <class Before>
std::vector<Spot> spread_spots(const Team& team, const std::vector<Spot>& own, const Density& density,
                               double spacing, const Before& before) {
  std::vector<Spot> all = team.all_gather(own);
  std::ranges::sort(all, [&](const Spot& a, const Spot& b) {
    return a.room != b.room ? before(a.room, b.room) : a.index < b.index;
  });
  std::vector<KdTree::Entry> entries(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) entries[i] = {all[i].place, i};
  const KdTree tree(density.space(), std::move(entries));
  std::vector<char> dropped(all.size());
  std::vector<Spot> spread;
  std::vector<Nearby> found;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (dropped[i] != 0) continue;
    spread.push_back(all[i]);
    find_nearest(tree, all[i].place, apart * spacing * density.relative_spacing(all[i].place), SIZE_MAX,
                 found);
    for (const Nearby& other : found) dropped[other.entry->index] = 1;
  }
  return spread;
}

}  // namespace

std::vector<Labelled<Position>> relocations(const DistributedPoints& points, const NeighbourLists& lists,
                                            std::span<const char> may_leave, const Probes& bare,
                                            const Density& density, RelocationLengths lengths) {
  const double spacing = lengths.spread.spacing;
  const auto entries = points.tree().all_entries();
  const auto gap_from = [&](const Position& place, std::int32_t entry) {
    return length(density.geometry().displacement(place, entries[entry].place)) /
           (spacing * density.relative_spacing(place));
  };
  std::vector<Spot> holes;
  for (const Probes::Probe& probe : bare.all()) {
    const double room = gap_from(probe.place, probe.near.front());
    if (room <= least_hole || !points.owned_point(entries[probe.near.front()])) continue;
    // A hole at a wall counts only if a point fits into it away from the wall.
    const Position place = density.slide(probe.place, off_walls(density, probe.place, lengths.margin));
    const double left = std::min(
        {gap_from(place, probe.near[0]), gap_from(place, probe.near[1]), gap_from(place, probe.near[2])});
    const double needed =
        std::max(least_fit, lengths.least_distance / (spacing * density.relative_spacing(place)));
    if (left > needed && !density.vanishes_at(place)) holes.push_back({room, probe.index, place});
  }
  // The hole that a point would leave reaches about to its third neighbour, or in a row to its second.
  const std::size_t round_it = lengths.spread.directions == 1 ? 2 : 3;
  std::vector<Spot> crowded;
  for (std::int64_t i = 0; i < std::ssize(may_leave); ++i) {
    const auto& [place, index] = points.owned()[i];
    if (may_leave[i] == 0 || lists.of(i).size() < round_it) continue;
    double room = 0;
    for (const std::int32_t other : lists.of(i).first(round_it))
      room += gap_from(place, other) / static_cast<double>(round_it);
    if (room < most_crowded) crowded.push_back({room, static_cast<std::int64_t>(index), place});
  }
  holes = spread_spots(points.team(), holes, density, spacing, std::greater());
  if (holes.empty()) return {};
  crowded = spread_spots(points.team(), crowded, density, spacing, std::less());
  std::vector<Labelled<Position>> moves;
  for (std::size_t i = 0; i < std::min(holes.size(), crowded.size()) && crowded[i].room < holes[i].room; ++i)
    moves.push_back({crowded[i].index, holes[i].place});
  return moves;
}

}  // namespace bluecap
