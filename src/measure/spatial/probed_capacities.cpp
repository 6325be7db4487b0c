#include "measure/spatial/probed_capacities.hpp"

#include <atomic>

#include "base/random.hpp"
#include "geometry/nearest.hpp"
#include "parallel/cancellable.hpp"

namespace bluecap {

double probed_capacity_error(const Sets& sets, const Density& density, Observer& observer) {
  const Team group = sets.group();
  const std::int64_t points = sets.shape.points;
  const std::int64_t per_point = std::clamp<std::int64_t>((1 << 24) / points, 256, 1024);
  ExactSum squares;
  sets.for_each(observer, "capacities", [&](const PointSet& share) {
    const KdTree tree({share.space, group.all_gather(share.coordinates)});
    std::vector<std::int64_t> counts(points);
    const Range own = group.share(points);
    in_blocks(group, observer, own.size(), 64, [&](Range block) {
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
    group.sum(counts);
    for (auto i = own.first; i < own.last; ++i)
      squares += std::pow(static_cast<double>(counts[i]) / static_cast<double>(per_point) - 1, 2);
  });
  return sets.team.total(squares) / static_cast<double>(points * sets.shape.sets);
}

}  // namespace bluecap
