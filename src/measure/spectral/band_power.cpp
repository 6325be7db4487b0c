#include "measure/spectral/band_power.hpp"

#include "measure/spectral/slab_transform.hpp"

namespace bluecap {
namespace {

FrequencyBand band_of(const Shape& shape, double cutoff) {
  const Geometry geometry(shape.space);
  return {geometry.dim(), shape.space.extent,
          cutoff * std::pow(static_cast<double>(shape.points) / geometry.measure(), 1.0 / geometry.dim())};
}

}  // namespace

double band_power(const Sets& sets, double cutoff, Observer& observer) {
  SlabTransform transform(sets.group(), band_of(sets.shape, cutoff), SlabTransform::Accuracy::exact);
  std::vector<double> sums(transform.columns().size());
  sets.for_each(observer, "band power", [&](const PointSet& share) {
    transform.transform(
        share.coordinates,
        [&](std::int64_t index, std::span<std::complex<double>> values) {
          const FrequencyColumn& column = transform.columns()[index];
          if (column.across2 == 0) values[column.k[0]] = 0;
          for (const auto value : values)
            sums[index] += column.copies * (value.real() * value.real() + value.imag() * value.imag());
        },
        observer);
  });
  sets.team.sum(sums);
  double total = 0;
  double frequencies = -1;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    total += sums[i];
    frequencies += static_cast<double>(transform.columns()[i].copies * (2 * transform.columns()[i].k[0] + 1));
  }
  return frequencies > 0 ? total / (frequencies * static_cast<double>(sets.shape.sets * sets.shape.points))
                         : NAN;
}

double band_power_bytes(const Shape& shape, double cutoff, int group) {
  return SlabTransform::bytes(band_of(shape, cutoff), SlabTransform::Accuracy::exact, shape.points, group);
}

}  // namespace bluecap
