#include "point_sets.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

namespace bluecap {

RawPoints source_of(std::span<const PointSet> sets, const std::string& name) {
  if (sets.empty()) throw InputError("there is no set to measure");
  const Space& space = sets.front().space;
  if (!Geometry(space).is_valid())
    throw InputError(
        fmt::format("{}: the space has a dimension or an extent that its domain cannot have", name));
  const std::int64_t points = std::ssize(sets.front());
  for (std::size_t set = 0; set < sets.size(); ++set) {
    if (sets[set].space != space || sets[set].region != sets.front().region ||
        std::ssize(sets[set].coordinates) != points * space.dim)
      throw InputError(
          fmt::format("{}: set {} is not {} whole points in the first set's space", name, set, points));
  }
  RawPoints raw{.name = name, .space = space, .region = sets.front().region};
  raw.set_shape({std::ssize(sets), points, space.dim});
  raw.read = [sets, points, dim = space.dim](Range wanted) {
    std::vector<double> coordinates;
    coordinates.reserve(wanted.size() * dim);
    for (auto i = wanted.first; i < wanted.last; ++i) {
      const double* const point = sets[i / points][i % points];
      coordinates.insert(coordinates.end(), point, point + dim);
    }
    return coordinates;
  };
  return raw;
}

Convergence convergence_of(const Team& team, const operations::Results& results) {
  Convergence convergence{results.converged, results.iterations};
  for (const auto& [set, row] : team.all_gather(results.history))
    convergence.history.push_back({set, row.energy, row.exchanges, row.samples_per_site, row.seconds});
  return convergence;
}

PointSet whole_set(const Team& team, const operations::Results& results) {
  return {results.ensemble.shape.space, team.all_gather(results.ensemble.coordinates),
          results.ensemble.shape.region};
}

}  // namespace bluecap
