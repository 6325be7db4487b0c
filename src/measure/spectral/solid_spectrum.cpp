#include "measure/spectral/solid_spectrum.hpp"

#include "measure/spectral/slab_transform.hpp"

namespace bluecap {
namespace {

FrequencyBand band_of(const Shape& shape, const SpectrumOptions& options) {
  return {3, shape.space.extent, static_cast<double>(*options.range), false};
}

/// The mean at each frequency of this rank's even share of the columns.
std::vector<double> mean_values(const Sets& sets, const SpectrumOptions& options, SlabTransform& transform,
                                Observer& observer) {
  const std::int64_t length = 2 * transform.columns().front().k[0] + 1;
  const Range own = transform.own_columns();
  std::vector<double> sums(own.size() * length);
  sets.for_each(observer, "spectrum", [&](const PointSet& share) {
    transform.transform(
        share.coordinates,
        [&](std::int64_t column, std::span<std::complex<double>> values) {
          options.accumulate(values, &sums[(column - own.first) * length]);
        },
        observer);
  });
  return options.mean_of(sets, std::move(sums),
                         sets.team.share(std::ssize(transform.columns())).times(length));
}

}  // namespace

SolidSpectrum solid_spectrum(const Sets& sets, const SpectrumOptions& options, Observer& observer) {
  const FrequencyBand band = band_of(sets.shape, options);
  SlabTransform transform(sets.group(), band, SlabTransform::Accuracy::exact);
  std::vector<double> values = mean_values(sets, options, transform, observer);

  const HalfPlane plane{2, band.range(0), band.range(1), {band.period[0], band.period[1]}};
  const Range own = sets.team.share(std::ssize(transform.columns()));
  AnnulusSums shells(*options.annulus, std::sqrt(3.0) * band.limit);
  std::vector<double> slice;
  for (auto index = own.first; index < own.last; ++index) {
    const auto& [k, across2, copies] = transform.columns()[index];
    const std::span<double> column =
        std::span(values).subspan((index - own.first) * plane.width(), plane.width());
    if (across2 == 0) column[k[0]] = 0;
    for (std::int64_t x = -k[0]; x <= k[0]; ++x) {
      const double length = std::sqrt(across2 + std::pow(static_cast<double>(x) / band.period[0], 2));
      if (length > 0) shells.add(length, copies, column[k[0] + x]);
    }
    if (k[2] == 0 && k[1] >= 0) slice.insert(slice.end(), column.begin(), column.end());
  }
  const Range lines = sets.team.share(plane.lines());
  return {{plane, lines, sets.team.repartition(std::move(slice), lines.size() * plane.width())},
          shells.curves(sets.team)};
}

double solid_spectrum_bytes(const Shape& shape, const SpectrumOptions& options, int group) {
  const FrequencyBand band = band_of(shape, options);
  const double values = 8 * static_cast<double>(2 * band.range(0) + 1) *
                        static_cast<double>(2 * band.range(1) + 1) * static_cast<double>(band.range(2) + 1);
  return values / group + SlabTransform::bytes(band, SlabTransform::Accuracy::exact, shape.points, group);
}

}  // namespace bluecap
