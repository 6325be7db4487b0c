#include "measure/spatial/cell_volumes.hpp"

#include <atomic>

#include "base/random.hpp"
#include "geometry/voronoi_3d.hpp"
#include "parallel/threads.hpp"

namespace bluecap {

double volume_capacity_error(const Sets& sets, Observer& observer) {
  const Team group = sets.group();
  const auto points = static_cast<double>(sets.shape.points);
  const double mean_volume = Geometry(sets.shape.space).measure() / points;
  ExactSum squares;
  sets.for_each(observer, "capacities", [&](const PointSet& share) {
    const KdTree tree({share.space, group.all_gather(share.coordinates)});
    const Range own = group.share(sets.shape.points);
    std::vector<double> volumes(own.size());
    in_blocks(group, observer, own.size(), 256, [&](Range block) {
      SolidCell cell;
      for (auto i = block.first; i < block.last; ++i)
        volumes[i] = cell.measure(tree, tree.entries()[own.first + i]);
    });
    for (const double volume : volumes) squares += std::pow(volume / mean_volume - 1, 2) / points;
  });
  return sets.team.total(squares) / static_cast<double>(sets.shape.sets);
}

std::vector<double> probed_capacities(const Team& team, const KdTree& tree, std::int64_t points,
                                      const Density& density, std::int64_t most_a_point, Observer& observer) {
  const std::int64_t per_point = std::clamp<std::int64_t>((1 << 24) / points, 256, most_a_point);
  std::vector<std::int64_t> counts(points);
  const Range own = team.share(points);
  in_blocks(team, observer, own.size(), std::max<std::int64_t>(65536 / per_point, 1), [&](Range block) {
    const std::int64_t first = (own.first + block.first) * per_point;
    std::vector<double> masses(block.size() * per_point);
    for (std::int64_t i = 0; i < std::ssize(masses); ++i)
      masses[i] = (static_cast<double>(first + i) + 0.999 * Random(1, 1).uniform(first + i, 0)[0]) /
                  static_cast<double>(points * per_point);
    std::vector<Position> probes(masses.size());
    density.locate(masses, probes);
    for (const Position& probe : probes)
      std::atomic_ref(counts[nearest_entry(tree, probe).index]).fetch_add(1, std::memory_order_relaxed);
  });
  team.sum(counts);
  std::vector<double> capacities;
  for (auto i = own.first; i < own.last; ++i)
    capacities.push_back(static_cast<double>(counts[i]) / static_cast<double>(per_point));
  return capacities;
}

double probed_capacity_error(const Sets& sets, const Density& density, Observer& observer) {
  const Team group = sets.group();
  const std::int64_t points = sets.shape.points;
  ExactSum squares;
  sets.for_each(observer, "capacities", [&](const PointSet& share) {
    const KdTree tree({share.space, group.all_gather(share.coordinates)});
    for (const double capacity : probed_capacities(group, tree, points, density, 1024, observer))
      squares += std::pow(capacity - 1, 2);
  });
  return sets.team.total(squares) / static_cast<double>(points * sets.shape.sets);
}

}  // namespace bluecap
