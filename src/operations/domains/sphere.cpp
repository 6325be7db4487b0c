// The surface of the unit sphere.
#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "density/sphere_density.hpp"
#include "measure/surface/surface_spectrum.hpp"
#include "operations/domain_warnings.hpp"
#include "operations/domains/sampling_domain.hpp"

namespace bluecap::operations {
namespace {

class Sphere : public SamplingDomain {
 public:
  Sphere() : SamplingDomain(DomainOutline::of({Domain::sphere, 3})) {}

  void inspect(const Sets& sets, bool follow_density, Observer& observer) const override {
    if (!follow_density) warn_of_emptiness(sets, outline(), sets.share_of_first(), observer);
  }

  std::optional<SpectralMeasures> spectrum(const Sets& sets, const SpectrumOptions& options,
                                           Observer& observer) const override {
    return ring_measures(sphere_spectrum(sets, options.range, observer), sets.shape, observer);
  }

 private:
  /// A field is evaluated on the sphere's octahedral map.
  std::unique_ptr<Density> make_density(const Team& team, const DensityInput& input, PointCount count,
                                        Observer& observer) override {
    if (input.uniform()) return std::make_unique<UniformDensity>(outline().space);
    Raster raster;
    team.together([&] {
      const std::optional<Field> field = input.field(3);
      if (!field) {
        throw InputError(
            fmt::format("on the sphere, give {} as an expression in x, y and z, or give envmap a "
                        "latitude-longitude image",
                        setting("density")));
      }
      raster = raster_of(composed(*field, square_to_sphere), {Domain::box, 2}, count.points, observer);
    });
    require_density_memory(team, raster);
    return std::make_unique<SphereDensity>(std::move(raster));
  }
};

}  // namespace

std::unique_ptr<SamplingDomain> sphere_domain() { return std::make_unique<Sphere>(); }

}  // namespace bluecap::operations
