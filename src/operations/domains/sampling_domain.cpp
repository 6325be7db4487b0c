#include "operations/domains/sampling_domain.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

namespace bluecap::operations {

void SamplingDomain::load_density(const Team& team, const DensityInput& input, PointCount count,
                                  Observer& observer) {
  if (!input.face_weights.empty() && mesh() == nullptr)
    throw InputError(fmt::format("{} needs {}", setting("face_weights"), setting("mesh")));
  density_ = make_density(team, input, count, observer);
  outline_.space = density_->space();
  outline_.measure = density_->domain_measure();
}

RawPoints SamplingDomain::in_model_units(RawPoints raw, Position (*raise)(double x, double y)) {
  raw.space.reset();
  raw.region.reset();
  raw.cutoff.reset();
  raw.geographic = false;
  raw.reference = {};
  if (raw.dim != 2 || raise == nullptr) return raw;
  raw.dim = 3;
  raw.read = [read = std::move(raw.read), raise](Range points) {
    const std::vector<double> flat = read(points);
    std::vector<double> raised;
    for (std::size_t i = 0; i < flat.size(); i += 2)
      std::ranges::copy(raise(flat[i], flat[i + 1]), std::back_inserter(raised));
    return raised;
  };
  return raw;
}

void SamplingDomain::require_near(const Sets& sets, std::string_view where, Observer& observer) const {
  double farthest2 = 0;
  sets.for_each(observer, "checking the points", [&](const PointSet& share) {
    for (std::size_t i = 0; i < share.size(); ++i) {
      const Position place = position_of(share, i);
      farthest2 = std::max(farthest2, distance2(place, density().project(place)));
    }
  });
  const double farthest = std::sqrt(sets.team.max(farthest2));
  if (farthest < outline().packing_distance(sets.shape.points) / 2) return;
  throw InputError(
      fmt::format("the points do not lie {}: one is {:.3g} from it. Both must be in the same units and place",
                  where, farthest * Units::of(outline().region).length));
}

Placement SamplingDomain::placement() const {
  Placement placement;
  placement.domain = outline_.space.domain;
  placement.region = outline_.region;
  if (!outline_.region) placement.extent = outline_.space.extent;
  return placement;
}

void SamplingDomain::deliver(Ensemble& ensemble) const {
  ensemble.shape.region = outline_.region;
  if (outline_.region) convert_to_region(*outline_.region, outline_.space.domain, ensemble.coordinates);
}

AnalysisOptions SamplingDomain::resolve(const AnalysisOptions& options, const Shape& /*shape*/) const {
  if (options.cutoff)
    throw InputError(
        fmt::format("{} is for a 2D or 3D box or torus, and not for {}", setting("cutoff"), outline_.name));
  return options;
}

}  // namespace bluecap::operations
