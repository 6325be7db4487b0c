#include "measure/surface/surface_measures.hpp"

#include <fmt/format.h>
#include <atomic>

#include "base/random.hpp"
#include "base/setting.hpp"
#include "geometry/nearest.hpp"
#include "measure/surface/surface_spectrum.hpp"
#include "parallel/cancellable.hpp"

namespace bluecap {
namespace {

void require_on_surface(const Sets& sets, const SurfaceDensity& density, Observer& observer) {
  double farthest2 = 0;
  sets.for_each(observer, "checking the points", [&](const PointSet& share) {
    for (std::size_t i = 0; i < share.size(); ++i)
      farthest2 =
          std::max(farthest2, distance2(position_of(share, i), density.project(position_of(share, i))));
  });
  const double farthest = std::sqrt(sets.team.max(farthest2));
  if (farthest < density.surface().packing_distance(sets.shape.points) / 2) return;
  throw InputError(fmt::format(
      "the points do not lie on the mesh: one is {:.3g} from it. Both must be in the same units and place",
      farthest * Units::of(density.surface().cube()).length));
}

/// A cell's capacity is the number of stratified probes that are nearest to its point.
double capacity_error(const Sets& sets, const Density& density, Observer& observer) {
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

}  // namespace

SpectralMeasures ring_measures(const std::vector<double>& powers, const Shape& shape, Observer& observer) {
  const std::int64_t last = std::llround(std::sqrt(powers.size())) - 1;
  AnnulusSums rings(1, static_cast<double>(last));
  for (std::size_t k = 1; k < powers.size(); ++k) rings.add(std::floor(std::sqrt(k)), 1, powers[k]);
  const RadialCurves radial = rings.curves(Team());
  if (const double peak = 1.87 * std::sqrt(shape.points); static_cast<double>(last) < peak) {
    observer.warn(
        fmt::format("this is only the low end of the spectrum: it ends at ring {}, and the first peak is "
                    "near ring {:.0f}. Use fewer points, or raise {}",
                    last, peak, setting("range")));
  }
  SpectrumOptions real;
  real.basis = Basis::real;
  return {{}, radial, noise_floor_db(real, shape.sets), radial.overall_mean, radial.mean_anisotropy_db(last)};
}

Measures measure_on_mesh(const Sets& sets, const SurfaceDensity& density, const AnalysisOptions& options,
                         Observer& observer) {
  require_on_surface(sets, density, observer);
  const std::int64_t points = sets.shape.points;
  const double spacing = density.surface().packing_distance(points);
  Measures measures;
  if (options.only != Part::spectrum) {
    const SpatialStatistics in_cube = spatial_statistics(sets, nullptr, observer);
    const double scale = density.geometry().packing_distance(points) / spacing;
    measures.spatial = {in_cube.alpha * scale, in_cube.mean_distance * scale, {}};
    measures.surface_capacity_error = capacity_error(sets, density, observer);
    if (!density.is_uniform() && points <= DifferentialDomain::most_points) {
      measures.local = differential_domain(
          sets, [&](const Position& place) { return spacing / std::sqrt(density.value_at(place)); },
          observer);
      measures.local->picture.clear();  // a surface has no x and y
    }
  }
  if (options.only == Part::spatial) return measures;
  const RingPowers powers = mesh_spectrum(sets, density.surface(), options.spectrum.range, observer);
  if (!powers.empty()) measures.spectral = ring_measures(powers, sets.shape, observer);
  return measures;
}

}  // namespace bluecap
