#include "measure/spectral/spectrum.hpp"

#include <bit>
#include <numbers>

#include "geometry/geometry.hpp"
#include "measure/spectral/nufft.hpp"

namespace bluecap {
namespace {

/// A power below n times this is the transform's own error: between a lattice's peaks, for one.
constexpr double rounding_floor = 1e-20;

/// A 1D annulus is an interval, and needs many frequencies to show a variance.
constexpr double annulus_1d = 64;

/// From the operations of each: the sum has 4 for each point and frequency, and the NUFFT about 60 for
/// each frequency and 600 for each point.
Transform faster_transform(const Shape& shape, HalfPlane plane) {
  const auto points = static_cast<double>(shape.points);
  const auto frequencies = static_cast<double>(plane.lines() + 20) * static_cast<double>(plane.range_x + 1);
  return points * frequencies < 15 * frequencies + 150 * points ? Transform::exact : Transform::nufft;
}

template <class Measure>
void accumulate(std::span<const std::complex<double>> line, double* sums, const Measure& measure) {
  for (std::size_t i = 0; i < line.size(); ++i) sums[i] += measure(line[i].real(), line[i].imag());
}

}  // namespace

SpectrumOptions SpectrumOptions::resolved(const Shape& shape) const {
  SpectrumOptions all = *this;
  const double wanted = std::ceil(4 / Geometry(shape.space).packing_distance(shape.points) * (1 - 1e-12));
  all.range = range.value_or(std::bit_ceil(static_cast<std::uint64_t>(wanted)));
  // A rectangle's frequencies lie further apart, and its annuli hold as many as the square's.
  const auto [width, height] = all.plane(shape).period;
  all.annulus =
      annulus.value_or(shape.space.dim == 1 ? std::min(annulus_1d, static_cast<double>(*all.range) / 4 + 1)
                                            : 1 / std::sqrt(width * height));
  if (transform == Transform::automatic) all.transform = faster_transform(shape, all.plane(shape));
  return all;
}

HalfPlane SpectrumOptions::plane(const Shape& shape) const {
  HalfPlane plane{shape.space.dim};
  if (!in_unit_square) plane.period = {shape.space.extent[0], shape.space.extent[1]};
  const auto cycles = [&](double period) {
    return static_cast<std::int64_t>(std::ceil(static_cast<double>(*range) * period * (1 - 1e-12)));
  };
  plane.range_x = cycles(plane.period[0]);
  plane.range_y = plane.dim == 2 ? cycles(plane.period[1]) : 0;
  return plane;
}

Spectrum mean_spectrum(const Sets& sets, const SpectrumOptions& options, Observer& observer) {
  const Team group = sets.group();
  const HalfPlane plane = options.plane(sets.shape);
  const Range lines = group.share(plane.lines());
  std::vector<double> sums(lines.size() * plane.width());
  const double real_weight = options.basis == Basis::real ? 2 : 1;
  const double imaginary_weight = 2 - real_weight;
  const auto power = [=](double re, double im) { return real_weight * re * re + imaginary_weight * im * im; };
  const LineSink sink = [&](std::int64_t y, std::span<const std::complex<double>> line) {
    double* const target = &sums[(y - lines.first) * plane.width()];
    if (!options.amplitude) return accumulate(line, target, power);
    accumulate(line, target, [&](double re, double im) { return std::sqrt(power(re, im)); });
  };

  std::optional<Nufft> nufft;
  if (options.transform == Transform::nufft) nufft.emplace(group, plane);
  sets.for_each(observer, "spectrum", [&](PointSet& share) {
    for (std::size_t i = 0; plane.period != HalfPlane().period && i < share.coordinates.size(); ++i)
      share.coordinates[i] /= plane.period[i % 2];
    if (nufft) return (*nufft)(share, sink, observer);
    exact_transform(group, {share.space, group.all_gather(share.coordinates)}, plane, sink, observer);
  });
  nufft.reset();

  Spectrum mean{plane, sets.team.share(plane.lines()), std::move(sums)};
  if (group.size() < sets.team.size()) {
    sets.team.sum(mean.values);
    mean.values.resize(mean.lines.last * plane.width());
    mean.values.erase(mean.values.begin(), mean.values.begin() + mean.lines.first * plane.width());
  }
  const auto n = static_cast<double>(sets.shape.points);
  const double scale = 1 / (n * static_cast<double>(sets.shape.sets));
  const double floor = options.amplitude ? std::sqrt(rounding_floor) : rounding_floor * n;
  for (double& value : mean.values) value = value * scale < floor ? 0 : value * scale;
  if (mean.lines.contains(0)) mean.values[plane.range_x] = 0;
  return mean;
}

double spectrum_bytes(const Shape& shape, const SpectrumOptions& options, int group) {
  const HalfPlane plane = options.plane(shape);
  const double values = 8.0 * static_cast<double>(plane.lines()) * static_cast<double>(plane.width()) / group;
  const auto points = static_cast<double>(shape.points);
  if (options.transform == Transform::exact) return 3 * values + 32 * points;
  return values + Nufft::bytes(plane, group) + 68 * points / group;
}

double noise_floor_db(const SpectrumOptions& options, std::int64_t sets) {
  using std::numbers::pi;
  const bool real = options.basis == Basis::real;
  const double variance = options.amplitude ? (real ? pi / 2 : 4 / pi) - 1 : (real ? 2 : 1);
  return 10 * std::log10(variance / static_cast<double>(sets));
}

}  // namespace bluecap
