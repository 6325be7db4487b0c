#include "measure/spatial/cell_volumes.hpp"

#include <atomic>
#include <numbers>

#include "base/random.hpp"
#include "geometry/kd_tree.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr double no_gap = 1e-30;
constexpr double least_range = 1e-4;  // of a first search; any other gives the same cells

/// A convex cell, by how far it reaches along evenly spread rays.
class RayCell {
 public:
  /// Cuts off what lies beyond the plane that is normal to an offset, at its end.
  void cut(const Position& foot) {
    static const auto rays = fibonacci_rays();
    const Position pole = scaled(foot, 1 / dot(foot, foot));
    const std::array factors{static_cast<float>(pole[0]), static_cast<float>(pole[1]),
                             static_cast<float>(pole[2])};
    for (int i = 0; i < count; ++i)
      inverses_[i] =
          std::max(inverses_[i], rays[0][i] * factors[0] + rays[1][i] * factors[1] + rays[2][i] * factors[2]);
  }

  /// No point beyond this can cut it: twice its radius, and a little for rounding.
  double reach() const { return 2.001 / std::ranges::min(inverses_); }

  double volume() const {
    double sum = 0;
    for (const double inverse : inverses_) sum += 1 / (inverse * inverse * inverse);
    return sum * 4 * std::numbers::pi / (3 * count);
  }

 private:
  static constexpr int count = 384;

  static std::array<std::array<float, count>, 3> fibonacci_rays() {
    std::array<std::array<float, count>, 3> rays{};
    for (int i = 0; i < count; ++i) {
      const double z = (2 * i + 1.0) / count - 1;
      const double turn = 2 * std::numbers::pi * std::numbers::phi * i;
      rays[0][i] = static_cast<float>(std::sqrt(1 - z * z) * std::cos(turn));
      rays[1][i] = static_cast<float>(std::sqrt(1 - z * z) * std::sin(turn));
      rays[2][i] = static_cast<float>(z);
    }
    return rays;
  }

  std::array<float, count> inverses_{};  ///< Of the rays' lengths.
};

/// Cuts a cell by the points within `range` of its site. Returns how many are at the site itself.
int cut_within(RayCell& cell, const KdTree& tree, const Position& site, double range) {
  const auto squared_reach = [&] { return std::pow(std::min(range, cell.reach()), 2); };
  double reach2 = squared_reach();
  int sharers = 0;
  tree.search(
      site, [&](const Box& box, const Position& origin) { return box.distance2(origin) < reach2; },
      [&](std::span<const KdTree::Entry> others, const Position& origin) {
        bool was_cut = false;
        for (const KdTree::Entry& other : others) {
          const double gap2 = distance2(other.place, origin);
          sharers += gap2 < no_gap * no_gap ? 1 : 0;
          if (gap2 < no_gap * no_gap || gap2 >= reach2) continue;
          cell.cut(scaled(difference(other.place, origin), 0.5));
          was_cut = true;
        }
        if (was_cut) reach2 = squared_reach();
      });
  return sharers;
}

/// Points that share a place split its cell.
double cell_volume(const KdTree& tree, const KdTree::Entry& own) {
  const Geometry& geometry = tree.geometry();
  RayCell cell;
  for (int wall = 0; wall < 6; ++wall) {
    const double side = geometry.extent(wall / 2);
    const double below = geometry.wraps(wall / 2) ? side / 2 : own.place[wall / 2];
    Position foot{};
    foot[wall / 2] = wall % 2 == 0 ? -std::max(below, 1e-12) : std::max(side - below, 1e-12);
    cell.cut(foot);
  }
  // The range grows by steps. The tree takes a torus's images in turn, so a cell at the seam stays open for
  // long, and a search without a range would meet half the set first.
  for (double range = std::max(2 * tree.nearest_distance(own), least_range);; range *= 2) {
    const int sharers = cut_within(cell, tree, own.place, range);
    if (cell.reach() <= range) return cell.volume() / sharers;
  }
}

}  // namespace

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
      for (auto i = block.first; i < block.last; ++i)
        volumes[i] = cell_volume(tree, tree.entries()[own.first + i]);
    });
    for (const double volume : volumes) squares += std::pow(volume / mean_volume - 1, 2) / points;
  });
  return sets.team.total(squares) / static_cast<double>(sets.shape.sets);
}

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
