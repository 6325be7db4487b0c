#include "samplers/finishing/probes.hpp"

#include <mutex>
#include <numeric>

#include "base/assert.hpp"
#include "geometry/kd_tree.hpp"
#include "samplers/finishing/probe_visits.hpp"

namespace bluecap {
namespace {

/// The barest places are at walls and tips, which samples seldom hit. So a bare probe climbs a little way
/// from its points. Its nearest point then comes first.
void climb(Probes::Probe& probe, std::span<const KdTree::Entry> entries, const Density& density) {
  const auto way_from = [&](std::int32_t entry, const Position& place) {
    return density.geometry().displacement(entries[entry].place, place);
  };
  const auto nearest_to = [&](const Position& place) {
    return std::ranges::min_element(probe.near, {},
                                    [&](std::int32_t entry) { return length(way_from(entry, place)); });
  };
  for (const double share : {0.08, 0.05, 0.03, 0.02}) {
    const Position away = way_from(*nearest_to(probe.place), probe.place);
    const Position place = density.slide(probe.place, scaled(away, share));
    if (!density.vanishes_at(place) && length(way_from(*nearest_to(place), place)) > length(away))
      probe.place = place;
  }
  std::rotate(probe.near.begin(), nearest_to(probe.place), nearest_to(probe.place) + 1);
}

}  // namespace

Probes::Probes(const DistributedPoints& points, const Density& density, std::span<const char> are_pulled,
               double reach, std::int64_t round, Observer& observer,
               const std::function<Band(const Position&)>& band_at) {
  BLUECAP_ASSERT(points.covers(2 * reach));
  constexpr std::int64_t per_point = 32;  // these find the barest place of a cell to a tenth of the spacing
  const KdTree& tree = points.tree();
  const std::int64_t first_owned = points.first_owned();
  const auto is_pulled = [&](std::int32_t entry) {
    return Range{0, std::ssize(are_pulled)}.contains(entry - first_owned) &&
           are_pulled[entry - first_owned] != 0;
  };

  // Most probes have a point within their slack, and for the next probe that is often the same one.
  const auto find_points = [&](Probe& probe, std::vector<Nearby>& found) {
    const auto [slack, farthest, weight] = band_at(probe.place);
    if (!found.empty() && distance2(found.front().entry->place, probe.place) < 0.999 * slack * slack)
      return false;
    if (slack > 0) find_nearest(tree, probe.place, std::min(slack, reach), 1, found);
    if (slack > 0 && !found.empty()) return false;
    find_nearest(tree, probe.place, reach, candidates, found);
    if (found.empty() || found.front().distance2 > farthest * farthest) return false;
    probe.slack = slack;
    probe.weight = static_cast<float>(weight);
    for (std::size_t k = 0; k < candidates; ++k)
      probe.near[k] = points.entry_of(*found[std::min(k, found.size() - 1)].entry);
    if (slack > 0) climb(probe, tree.all_entries(), density);
    return std::ranges::any_of(probe.near, is_pulled);
  };

  std::mutex adding;
  visit_probes({density, per_point * points.size(), round}, points, reach, observer,
               [&](std::span<const ProbePlace> run) {
                 std::vector<Nearby> found;
                 std::vector<Probe> kept;
                 for (const auto& [index, place] : run) {
                   if (Probe probe{index, place, 0, 0, {}}; find_points(probe, found)) kept.push_back(probe);
                 }
                 const std::scoped_lock lock(adding);
                 probes_.insert(probes_.end(), kept.begin(), kept.end());
               });
  std::ranges::sort(probes_, {}, &Probe::index);  // so that sums over them do not depend on the ranks

  const auto for_each_link = [&](const auto& use) {
    for (std::int64_t i = 0; i < std::ssize(probes_); ++i) {
      const auto& near = probes_[i].near;
      for (std::size_t k = 0; k < candidates; ++k) {
        if (is_pulled(near[k]) && std::ranges::find(near, near[k]) == near.begin() + k)
          use(near[k] - first_owned, i);
      }
    }
  };
  starts_.resize(are_pulled.size() + 1);
  for_each_link([&](std::int64_t point, std::int64_t) { ++starts_[point + 1]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  lists_.resize(starts_.back());
  std::vector<std::int64_t> ends = starts_;
  for_each_link([&](std::int64_t point, std::int64_t probe) { lists_[ends[point]++] = probe; });
}

Position Probes::pull_on(std::int64_t point, std::int64_t entry, std::span<const Position> places,
                         const Geometry& geometry) const {
  if (lists_.empty()) return {};
  Position sum{};
  double pulling = 0;
  for (auto link = starts_[point]; link < starts_[point + 1]; ++link) {
    const Probe& probe = probes_[lists_[link]];
    const Position way = geometry.displacement(places[entry], probe.place);
    const double gap2 = dot(way, way);
    const auto is_nearer = [&](std::int32_t other) {
      return other != entry && distance2(geometry.displacement(places[other], probe.place), {}) < gap2;
    };
    if (gap2 <= probe.slack * probe.slack || std::ranges::any_of(probe.near, is_nearer)) continue;
    sum = advanced(sum, way, probe.weight * (probe.slack > 0 ? 1 - probe.slack / std::sqrt(gap2) : 1));
    pulling += probe.weight;
  }
  return pulling > 0 ? scaled(sum, 1 / pulling) : Position();
}

}  // namespace bluecap
