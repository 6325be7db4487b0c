// The box and the torus, in one to three dimensions.
#include <fmt/format.h>

#include "measure/spatial/coverage.hpp"
#include "operations/domain_warnings.hpp"
#include "operations/domains/sampling_domain.hpp"

namespace bluecap::operations {
namespace {

class Cuboid : public SamplingDomain {
 public:
  using SamplingDomain::SamplingDomain;

  bool measures_capacities() const override { return outline().space.dim > 1; }

  AnalysisOptions resolve(const AnalysisOptions& asked, const Shape& shape) const override {
    AnalysisOptions options = asked;
    options.spectrum.in_unit_square = asked.spectrum.in_unit_square && !wraps() && !shape.region;
    return options.resolved(shape);
  }

  void inspect(const Sets& sets, bool follow_density, Observer& observer) const override {
    const PointSet share = sets.share_of_first();
    if (!follow_density) warn_of_emptiness(sets, outline(), share, observer);
    if (wraps() && crowds_at_seams(sets.team, share)) {
      observer.warn(
          fmt::format("the points do not wrap: they come much closer across the sides of the torus than "
                      "anywhere near them. Measure them with {}",
                      setting("domain", "box")));
    }
  }

  std::optional<SpectralMeasures> spectrum(const Sets& sets, const SpectrumOptions& options,
                                           Observer& observer) const override {
    if (!wraps())
      observer.warn("the set is not periodic, so its spectrum shows the box's walls along the axes");
    return fourier_spectrum(sets, options, observer);
  }

 private:
  bool wraps() const { return Geometry(outline().space).is_periodic(); }

  std::unique_ptr<Density> make_density(const Team& team, const DensityInput& input, PointCount count,
                                        Observer& observer) override {
    const Space& space = outline().space;
    if (input.uniform()) return std::make_unique<UniformDensity>(space);
    return density_of(team, input.rasterize(team, {space, outline().region, count.points}, observer), space);
  }
};

}  // namespace

std::unique_ptr<SamplingDomain> cuboid_domain(const Space& space, const std::optional<Region>& region) {
  return std::make_unique<Cuboid>(DomainOutline::of(space, region));
}

}  // namespace bluecap::operations
