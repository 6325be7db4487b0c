#include "operations/gas.hpp"

#include "geometry/region.hpp"
#include "measure/spatial/sph.hpp"

namespace bluecap::operations {

std::vector<double> smoothing_under(const Density& density, const Ensemble& ensemble, double unit) {
  const int dim = ensemble.shape.space.dim;
  const SphKernel kernel = ensemble.shape.sph.value_or(SphKernel());
  std::vector<double> lengths(ensemble.coordinates.size() / dim);
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    Position place{};
    std::copy_n(&ensemble.coordinates[i * dim], dim, place.begin());
    lengths[i] = unit * smoothing_length(kernel, density, ensemble.shape.classes.gas(), place);
  }
  return lengths;
}

std::vector<double> measured_smoothing(const Team& team, const Ensemble& ensemble, Observer& observer) {
  const Shape& shape = ensemble.shape;
  const int dim = shape.space.dim;
  const Units units = Units::of(shape.region);
  std::vector<double> lengths(ensemble.coordinates.size() / dim);
  const std::int64_t before = team.exclusive_scan(std::ssize(lengths));
  const auto held = [&](std::int64_t point) {
    return std::clamp<std::int64_t>(point - before, 0, std::ssize(lengths));
  };
  for (std::int64_t set = 0; set < shape.sets; ++set) {
    const Range own{held(set * shape.points), held(set * shape.points + shape.classes.gas())};
    PointSet gas{shape.space, {}};
    for (auto i = own.first * dim; i < own.last * dim; ++i)
      gas.coordinates.push_back(units.from_user(ensemble.coordinates[i], static_cast<int>(i % dim)));
    std::ranges::transform(measure_smoothing_lengths(team, shape.sph.value_or(SphKernel()), gas, observer),
                           lengths.begin() + own.first, [&](double length) { return length * units.length; });
  }
  return lengths;
}

}  // namespace bluecap::operations
