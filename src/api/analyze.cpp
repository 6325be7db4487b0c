#include <fmt/format.h>

#include <bluecap/analyze.hpp>

#include "execute.hpp"
#include "geometry/geometry.hpp"
#include "measure/analysis.hpp"

namespace bluecap {
namespace {

bool is_valid(const Space& space) {
  if (space.dim < 1 || space.dim > 3 || (space.domain == Domain::sphere && space.dim != 3)) return false;
  return std::ranges::all_of(space.extent, [&](double side) {
    return side == 1 || (space.domain == Domain::box && side > 0 && side < 1);
  });
}

bool holds(const Space& space, const double* point) {
  if (space.domain == Domain::sphere)
    return std::abs(distance2({point[0], point[1], point[2]}, {}) - 1) < 1e-5;
  for (int axis = 0; axis < space.dim; ++axis) {
    if (!(point[axis] >= 0 && point[axis] <= space.extent[axis])) return false;
  }
  return true;
}

Shape checked_shape(const std::vector<PointSet>& sets) {
  if (sets.empty()) throw InputError("there is no set to measure");
  const Space& space = sets.front().space;
  if (!is_valid(space))
    throw InputError("the sets' space has a dimension or an extent that its domain cannot have");
  for (std::size_t set = 0; set < sets.size(); ++set) {
    if (sets[set].space != space || sets[set].coordinates.size() != sets.front().size() * space.dim) {
      throw InputError(
          fmt::format("set {} is not {} whole points in the first set's space", set, sets.front().size()));
    }
    for (std::size_t i = 0; i < sets[set].size(); ++i) {
      if (!holds(space, sets[set][i]))
        throw InputError(fmt::format("point {} of set {} is outside the domain", i, set));
    }
  }
  return {space, std::ssize(sets), std::ssize(sets.front())};
}

Analysis public_form(const Measures& measures) {
  Analysis analysis;
  if (const auto& spectral = measures.spectral) {
    analysis.frequency_range = spectral->spectrum.plane.range;
    analysis.frequency = spectral->radial.frequency;
    analysis.power = spectral->radial.mean;
    analysis.anisotropy_db = spectral->radial.anisotropy_db;
    analysis.noise_floor_db = spectral->noise_floor_db;
    analysis.mean_power = spectral->mean_power;
    analysis.mean_anisotropy_db = spectral->mean_anisotropy_db;
  }
  if (!measures.spatial) return analysis;
  analysis.alpha = measures.spatial->alpha;
  analysis.mean_distance = measures.spatial->mean_distance;
  if (const auto& planar = measures.spatial->planar) {
    analysis.hexagons = planar->share_by_sides[6];
    analysis.capacity_error = planar->capacity_error;
    analysis.orientation_order = planar->orientation_order;
    analysis.effective_nyquist = planar->effective_nyquist;
    analysis.oscillation = planar->oscillation;
  }
  return analysis;
}

}  // namespace

Analysis analyze(const std::vector<PointSet>& sets, const AnalyzeOptions& options,
                 const Execution& execution) {
  const Shape shape = checked_shape(sets);
  if (!options.spectrum && !options.spatial) return {};
  AnalysisOptions wanted;
  wanted.spectrum.range = options.range;
  if (options.spectrum != options.spatial) wanted.only = options.spectrum ? Part::spectrum : Part::spatial;
  wanted = wanted.resolved(shape);

  Analysis analysis;
  execute(execution, [&](const Team& team) {
    require_analysis_memory(team, shape, wanted);
    Observer silent;
    analysis = public_form(measure(Sets::of(team, sets), wanted, nullptr, silent));
  });
  return analysis;
}

}  // namespace bluecap
