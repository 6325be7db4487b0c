#include "samplers/finishing/capacities.hpp"

#include <atomic>
#include <mutex>

#include "base/assert.hpp"
#include "geometry/kd_tree.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

/// Coarse probes find the stretches of the curve that are near close pairs, and only those get fine ones.
/// With 128 to a cell, a capacity is right to 2%, where a good set's vary by 4%.
constexpr std::int64_t coarse_probes = 8;
constexpr std::int64_t fine_probes = 128;

// These are in local spacings, which count as no more than the mean one, so that the halo is bounded.
constexpr double zone_radius = 1.3;  // round a close pair: its first ring of neighbours
constexpr double cell_radius = 1.5;  // a cell in the zone, and a coarse probe's stretch, end within this

class Zone {
 public:
  Zone(const DistributedPoints& points, const Density& density, double spacing, double closest)
      : density_(density), spacing_(spacing), pairs_(close_pairs(points, closest)) {}

  /// Whether a close pair is within so many local spacings. `found` is room to work in.
  bool is_within(double spacings, const Position& place, std::vector<Nearby>& found) const {
    find_nearest(pairs_, place, spacings * spacing_, 1, found);
    return !found.empty() && found.front().distance2 <= std::pow(spacings * spacing_at(place), 2);
  }

 private:
  double spacing_at(const Position& place) const {
    return spacing_ * std::min(density_.relative_spacing(place), 1.0);
  }

  KdTree close_pairs(const DistributedPoints& points, double closest) const {
    const auto entries = points.tree().all_entries();
    std::vector<char> is_close(entries.size());
    in_blocks(std::ssize(entries), 2048, [&](Range block) {
      for (auto i = block.first; i < block.last; ++i)
        is_close[i] =
            points.tree().nearest_distance(entries[i]) < closest * spacing_at(entries[i].place) ? 1 : 0;
    });
    std::vector<KdTree::Entry> close;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (is_close[i] != 0) close.push_back(entries[i]);
    }
    return {density_.space(), std::move(close)};
  }

  const Density& density_;
  double spacing_;
  KdTree pairs_;
};

/// The coarse probes near close pairs. Each goes to the rank that owns its nearest point.
std::vector<std::int64_t> stretches_in(const Zone& zone, const ProbeSet& coarse,
                                       const DistributedPoints& points, double reach, Observer& observer) {
  std::vector<std::int64_t> stretches;
  std::mutex adding;
  visit_probes(coarse, points, reach, observer, [&](std::span<const ProbePlace> probes) {
    std::vector<Nearby> found;
    for (const auto& [index, place] : probes) {
      if (!zone.is_within(zone_radius + cell_radius, place, found)) continue;
      find_nearest(points.tree(), place, reach, 1, found);
      if (found.empty() || !points.owned_point(*found.front().entry)) continue;
      const std::scoped_lock lock(adding);
      stretches.push_back(index);
    }
  });
  std::ranges::sort(stretches);
  return stretches;
}

}  // namespace

Capacities measure_capacities(const DistributedPoints& points, const NeighbourLists& lists,
                              const Density& density, double spacing, double closest, std::int64_t round,
                              Observer& observer) {
  const double reach = cell_radius * spacing;
  BLUECAP_ASSERT(points.covers(reach + (zone_radius + cell_radius + closest) * spacing));
  const Zone zone(points, density, spacing, closest);
  const std::vector<std::int64_t> stretches =
      stretches_in(zone, {density, coarse_probes * points.size(), round}, points, reach, observer);

  // Whole numbers, whose sums do not depend on the order.
  std::vector<std::int32_t> in_cell(points.owned().size());
  std::vector<std::int32_t> towards(lists.size());
  constexpr std::int64_t each = fine_probes / coarse_probes;
  const auto index_of = [&](std::int64_t i) { return stretches[i / each] * each + i % each; };
  const auto count = [&](std::span<const ProbePlace> probes) {
    std::vector<Nearby> found;
    for (const ProbePlace& probe : probes) {
      find_nearest(points.tree(), probe.place, reach, 2, found);
      const auto point = found.empty() ? std::nullopt : points.owned_point(*found.front().entry);
      if (!point) continue;
      std::atomic_ref(in_cell[*point]).fetch_add(1, std::memory_order_relaxed);
      const auto neighbours = lists.of(*point);
      const auto second = std::ranges::find(neighbours, points.entry_of(*found.back().entry));
      if (second == neighbours.end()) continue;
      std::atomic_ref(towards[lists.start(*point) + (second - neighbours.begin())])
          .fetch_add(1, std::memory_order_relaxed);
    }
  };
  const ProbeSet fine{density, fine_probes * points.size(), round};
  visit_places(
      each * std::ssize(stretches), [&](Range some) { return place_probes(fine, some, index_of); }, points,
      reach, observer, count);

  Capacities capacities{std::vector<float>(in_cell.size()), std::vector<float>(towards.size())};
  std::vector<Nearby> found;
  for (std::size_t i = 0; i < in_cell.size(); ++i) {
    if (in_cell[i] > 0 && zone.is_within(zone_radius, points.owned()[i].place, found))
      capacities.masses[i] = static_cast<float>(in_cell[i]) / fine_probes;
  }
  std::ranges::transform(towards, capacities.shares.begin(),
                         [](std::int32_t probes) { return static_cast<float>(probes) / fine_probes; });
  return capacities;
}

}  // namespace bluecap
