#include "measure/spectral/radial.hpp"

#include <limits>

#include "geometry/geometry.hpp"

namespace bluecap {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
constexpr double least_anisotropy = 1e-12;  // below this, the variance is rounding error

double length_of(const HalfPlane& plane, std::int64_t x, std::int64_t y) {
  return std::sqrt(distance2(
      {static_cast<double>(x) * (1 / plane.period[0]), static_cast<double>(y) * (1 / plane.period[1]), 0},
      {}));
}

}  // namespace

PlaneAnnuli::PlaneAnnuli(HalfPlane plane, double width)
    : plane_(plane), sums_(width, length_of(plane, plane.range_x, plane.range_y)) {}

void PlaneAnnuli::add_line(std::int64_t y, std::span<const double> line) {
  const HalfPlane plane = plane_;  // a local copy, so that the compiler need not reload it after each store
  const double* const centre = &line[plane.range_x];
  // How many of (x, y) and its mirror image (−x, −y) are in the window.
  const auto copies = [&](std::int64_t x) -> double {
    if (plane.dim == 1) return x > 0 ? 1 : 0;
    return (x < plane.range_x && y < plane.range_y && (x != 0 || y != 0) ? 1 : 0) +
           (y > 0 && x > -plane.range_x ? 1 : 0);
  };
  for (std::int64_t x = 0; x <= plane.range_x; ++x) {
    const double length = length_of(plane, x, y);
    sums_.add(length, copies(x), centre[x]);
    if (x > 0) sums_.add(length, copies(-x), centre[-x]);
  }
}

RadialCurves radial_curves(const Team& team, const Spectrum& spectrum, double width) {
  PlaneAnnuli annuli(spectrum.plane, width);
  for (std::int64_t y = spectrum.lines.first; y < spectrum.lines.last; ++y)
    annuli.add_line(y, spectrum.line(y));
  return annuli.curves(team);
}

RadialCurves AnnulusSums::curves(const Team& team) {
  std::vector<double>& sums = sums_;
  team.sum(sums);
  RadialCurves curves;
  double all = 0;
  for (std::size_t annulus = 0; annulus < sums.size() / 3; ++annulus) {
    const double count = sums[3 * annulus];
    if (count == 0) continue;
    const double mean = sums[3 * annulus + 1] / count;
    const double anisotropy = (sums[3 * annulus + 2] / (mean * mean) - count) / (count - 1);
    curves.frequency.push_back(static_cast<double>(annulus) * width_);
    curves.mean.push_back(mean);
    curves.anisotropy_db.push_back(count > 1 && anisotropy > least_anisotropy ? 10 * std::log10(anisotropy)
                                                                              : undefined);
    curves.count.push_back(static_cast<std::int64_t>(count));
    curves.overall_mean += sums[3 * annulus + 1];
    curves.overall_mean_square += sums[3 * annulus + 2];
    all += count;
  }
  curves.overall_mean /= all;
  curves.overall_mean_square /= all;
  return curves;
}

double RadialCurves::mean_anisotropy_db(std::int64_t range) const {
  double sum = 0;
  double annuli = 0;
  for (std::size_t i = 0; i < frequency.size() && frequency[i] <= static_cast<double>(range); ++i) {
    if (std::isnan(anisotropy_db[i])) continue;
    sum += anisotropy_db[i];
    ++annuli;
  }
  return annuli > 0 ? sum / annuli : undefined;
}

}  // namespace bluecap
