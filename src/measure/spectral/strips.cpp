// Round the line ky = c, the transform is F(kx, c + k) = A(kx, k) − i B(kx, k), where A and B are those of
// the points weighted by cos 2πcy and sin 2πcy. Both are transforms of real weights, so their lines k = 0 … h
// also give the lines k = −h … −1. The first strip has c = 0, and needs only A.

#include "measure/spectral/strips.hpp"

#include "base/assert.hpp"
#include "measure/spectral/nufft.hpp"

namespace bluecap {
namespace {

using Complex = std::complex<double>;

/// The frequencies of A and B: the fewest lines with which as few strips cover the whole plane.
HalfPlane strip_of(HalfPlane whole, std::int64_t most_reach) {
  // With s strips after the first, the last line is h + s (2h + 1).
  const std::int64_t strips = (whole.range_y + most_reach) / (2 * most_reach + 1);
  whole.range_y = (whole.range_y + strips) / (2 * strips + 1);
  return whole;
}

}  // namespace

bool goes_by_strips(const Shape& shape, const SpectrumOptions& options) {
  return !options.keeps_plane && shape.sets == 1 && shape.space.dim == 2 &&
         options.transform == Transform::nufft && options.plane(shape).range_y > 2 * usual_strip_reach;
}

RadialCurves radial_curves_by_strips(const Sets& sets, const SpectrumOptions& options, Observer& observer,
                                     std::int64_t most_reach) {
  BLUECAP_ASSERT(sets.shape.sets == 1);
  const HalfPlane whole = options.plane(sets.shape);
  const HalfPlane strip = strip_of(whole, most_reach);
  const auto width = static_cast<std::size_t>(whole.width());
  Nufft nufft(sets.team, strip);
  sets.for_each(observer, "spectrum", [&](PointSet& share) { nufft.load(in_periods(share, whole)); });

  // For each of this rank's k, a line of A. Its two halves then take the powers of the lines c + k and c − k.
  const Range own = sets.team.share(strip.lines());
  const Pages pages(own.size() * width * sizeof(Complex));
  const auto cosine_part = [&](std::int64_t k) {
    return std::span(pages.as<Complex>() + (k - own.first) * width, width);
  };
  const auto powers = [&](std::int64_t k, int half) {
    return std::span(pages.as<double>() + (2 * (k - own.first) + half) * width, width);
  };
  const auto put_powers = [&](std::span<const Complex> values, std::span<double> line) {
    std::ranges::fill(line, 0);
    options.accumulate(values, line.data());
    options.divide(line, sets.shape);
  };
  const LineSink keep = [&](std::int64_t k, std::span<const Complex> a) {
    std::ranges::copy(a, cosine_part(k).begin());
  };
  const LineSink combine = [&](std::int64_t k, std::span<const Complex> b) {
    const std::span<const Complex> a = cosine_part(k);
    std::vector<Complex> above(width);
    std::vector<Complex> below(width);
    for (std::size_t x = 0; x < width; ++x) {
      above[x] = {a[x].real() + b[x].imag(), a[x].imag() - b[x].real()};
      below[width - 1 - x] = {a[x].real() - b[x].imag(), -a[x].imag() - b[x].real()};
    }
    put_powers(above, powers(k, 0));
    put_powers(below, powers(k, 1));
  };

  PlaneAnnuli annuli(whole, *options.annulus);
  for (std::int64_t c = 0; c - strip.range_y <= whole.range_y; c += 2 * strip.range_y + 1) {
    observer.progress(static_cast<double>(c) / static_cast<double>(whole.lines() + strip.lines()),
                      "spectrum");
    if (c == 0) {
      nufft.transform(
          {}, [&](std::int64_t k, std::span<const Complex> a) { put_powers(a, powers(k, 0)); }, observer);
    } else {
      nufft.transform({c, false}, keep, observer);
      nufft.transform({c, true}, combine, observer);
    }
    for (std::int64_t k = own.first; k < own.last; ++k) {
      if (c + k <= whole.range_y) annuli.add_line(c + k, powers(k, 0));
      if (c > 0 && k > 0 && c - k <= whole.range_y) annuli.add_line(c - k, powers(k, 1));
    }
  }
  return annuli.curves(sets.team);
}

double strips_bytes(const Shape& shape, const SpectrumOptions& options, int ranks) {
  const HalfPlane strip = strip_of(options.plane(shape), usual_strip_reach);
  const auto kept = static_cast<double>(sizeof(Complex) * strip.lines() * strip.width());
  return kept / ranks + Nufft::bytes(strip, shape.points, ranks);
}

}  // namespace bluecap
