#include "measure/spatial/statistics.hpp"

#include <complex>
#include <limits>
#include <mutex>
#include <numbers>
#include <numeric>

#include "density/cell_integrator.hpp"
#include "measure/spatial/pair_correlation.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr double hexagon_energy = 5 / (18 * std::numbers::sqrt3);  // at unit area
constexpr std::int64_t block_size = 512;
constexpr std::size_t side_counts = PlanarStatistics::most_sides + 1;

/// Sums over points, in one array so that they add and reduce at once.
struct Sums {
  enum Slot : std::size_t {
    least,
    nearest,
    misfit,
    energy,
    order,
    ring_edges,
    cells,
    areas = cells + side_counts,
    end = areas + side_counts
  };
  std::array<double, end> values{};

  void operator+=(const Sums& other) {
    std::ranges::transform(values, other.values, values.begin(), std::plus());
  }
};

/// |Σ exp(6iθ)| over the edges of the ring of a cell's neighbours.
double ring_order(const std::vector<VoronoiCell::Side>& sides) {
  std::complex<double> sum;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const Vector2 from = sides[i].neighbour;
    const Vector2 to = sides[(i + 1) % sides.size()].neighbour;
    const std::complex<double> edge(to.x - from.x, to.y - from.y);
    const auto twice = edge * edge / std::norm(edge);
    sum += twice * twice * twice;
  }
  return std::abs(sum);
}

void add_cell(const VoronoiCell& cell, double capacity, Sums& sums) {
  sums.values[Sums::misfit] += (capacity - 1) * (capacity - 1);
  const Moments moments = cell.moments();
  sums.values[Sums::energy] += moments.second;
  if (cell.sides().empty() || std::ranges::any_of(cell.sides(), &VoronoiCell::Side::is_wall)) return;
  const std::size_t sides = std::min(cell.sides().size(), PlanarStatistics::most_sides);
  sums.values[Sums::cells + sides] += 1;
  sums.values[Sums::areas + sides] += moments.mass;
  sums.values[Sums::order] += ring_order(cell.sides());
  sums.values[Sums::ring_edges] += static_cast<double>(cell.sides().size());
}

/// Measures the sets of an ensemble one by one.
class Surveyor {
 public:
  Surveyor(const HeldSets& held, const Raster* density)
      : held_(held),
        planar_(held.shape.space.dim == 2),
        integrator_(planar_ ? density : nullptr, held.shape.space),
        pairs_(held.shape),
        pair_counts_(pairs_.bins()) {}

  void add(const PointSet& points) {
    const Team crew = held_.crew();
    const KdTree tree(points);
    const Range own = crew.share(held_.shape.points);
    std::vector<Sums> blocks(own.size() / block_size + 1);
    double least = std::numeric_limits<double>::max();
    std::mutex mutex;
    in_blocks(own.size(), block_size, [&](Range block) {
      std::vector<std::int64_t> counts(pairs_.bins());
      const double nearest = add_block(tree, tree.entries().subspan(own.first + block.first, block.size()),
                                       blocks[block.first / block_size], counts);
      const std::lock_guard lock(mutex);
      least = std::min(least, nearest);
      std::ranges::transform(pair_counts_, counts, pair_counts_.begin(), std::plus());
    });
    for (const Sums& block : blocks) sums_ += block;
    sums_.values[Sums::least] += -crew.max(-least) / crew.size();
  }

  SpatialStatistics finish() {
    held_.team.sum(sums_.values);
    held_.team.sum(pair_counts_);
    const double unit = packing_distance(held_.shape.space, held_.shape.points);
    const auto sets = static_cast<double>(held_.shape.sets);
    const double points = sets * static_cast<double>(held_.shape.points);
    SpatialStatistics result{
        sums_.values[Sums::least] / (sets * unit), sums_.values[Sums::nearest] / (points * unit), {}};
    if (planar_) result.planar = planar_statistics(points);
    return result;
  }

 private:
  /// Returns the least distance from these points to any other.
  double add_block(const KdTree& tree, std::span<const KdTree::Entry> entries, Sums& sums,
                   std::span<std::int64_t> counts) const {
    double least = std::numeric_limits<double>::max();
    VoronoiCell cell;
    for (const KdTree::Entry& entry : entries) {
      double nearest = tree.nearest_distance(entry);
      if (tree.space().domain == Domain::sphere) nearest = 2 * std::asin(std::min(nearest / 2, 1.0));
      least = std::min(least, nearest);
      sums.values[Sums::nearest] += nearest;
      if (!planar_) continue;
      cell.cut_out(tree, entry);
      add_cell(cell, integrator_(cell, entry.place).mass * static_cast<double>(held_.shape.points), sums);
      pairs_.count_pairs(tree, entry, counts);
    }
    return least;
  }

  PlanarStatistics planar_statistics(double points) const {
    const auto cells = std::span(sums_.values).subspan(Sums::cells, side_counts);
    const double inner_cells = std::accumulate(cells.begin(), cells.end(), 0.0);
    const double mean_area = volume(held_.shape.space) / static_cast<double>(held_.shape.points);
    PlanarStatistics planar;
    for (std::size_t sides = 0; sides < side_counts; ++sides) {
      planar.share_by_sides.push_back(cells[sides] / inner_cells);
      planar.area_by_sides.push_back(
          cells[sides] > 0 ? sums_.values[Sums::areas + sides] / (cells[sides] * mean_area) : 0);
    }
    planar.capacity_error = sums_.values[Sums::misfit] / points;
    planar.energy = sums_.values[Sums::energy] / (points * hexagon_energy * mean_area * mean_area);
    planar.orientation_order = sums_.values[Sums::order] / sums_.values[Sums::ring_edges];
    planar.pair_correlation = pairs_.normalize(pair_counts_);
    for (std::size_t bin = 0; bin < pairs_.bins(); ++bin) planar.radius.push_back(pairs_.radius(bin));
    const auto figures = pairs_.figures(planar.pair_correlation);
    planar.effective_nyquist = figures.effective_nyquist;
    planar.oscillation = figures.oscillation;
    return planar;
  }

  const HeldSets& held_;
  bool planar_;
  CellIntegrator integrator_;
  PairCorrelation pairs_;
  std::vector<std::int64_t> pair_counts_;
  Sums sums_;
};

}  // namespace

SpatialStatistics spatial_statistics(const HeldSets& held, const Raster* density, Observer& observer) {
  Surveyor surveyor(held, density);
  for (std::size_t i = 0; i < held.sets.size(); ++i) {
    observer.progress(static_cast<double>(i) / static_cast<double>(held.sets.size()), "spatial statistics");
    surveyor.add(held.sets[i]);
  }
  return surveyor.finish();
}

}  // namespace bluecap
