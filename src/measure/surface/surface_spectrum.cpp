#include "measure/surface/surface_spectrum.hpp"

#include <fmt/format.h>

#include "base/setting.hpp"

namespace bluecap {

SpectralMeasures ring_measures(const RingPowers& powers, const Shape& shape, Observer& observer) {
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

}  // namespace bluecap
