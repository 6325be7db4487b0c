#include "measure/plate_filter.hpp"

#include <cmath>
#include <numbers>

namespace bluecap {
namespace {

using std::numbers::pi;

constexpr double steps_per_spacing = 1024;
constexpr double gaussian_variance = 0.25;
constexpr double sinc_cutoff = 0.35;
constexpr double sinc_radius = 8;
constexpr double kaiser_beta = 6;

/// Mitchell and Netravali (1988), with B = C = ⅓.
double mitchell(double x) {
  if (x < 1) return (7 * x * x * x - 12 * x * x + 16.0 / 3) / 6;
  return (-7.0 / 3 * x * x * x + 12 * x * x - 20 * x + 32.0 / 3) / 6;
}

double windowed_sinc(double x) {
  const double angle = 2 * pi * sinc_cutoff * x;
  const double window =
      std::cyl_bessel_i(0.0, kaiser_beta * std::sqrt(1 - x * x / (sinc_radius * sinc_radius))) /
      std::cyl_bessel_i(0.0, kaiser_beta);
  return window * (x == 0 ? 1 : std::sin(angle) / angle);
}

}  // namespace

PlateFilter::PlateFilter(Filter filter)
    : filter_(filter),
      radius_(filter == Filter::gaussian ? 2.5 : (filter == Filter::mitchell ? 2 : sinc_radius)) {
  if (filter == Filter::gaussian) return;
  for (int step = 0; step <= radius_ * steps_per_spacing; ++step)
    table_.push_back((filter == Filter::mitchell ? mitchell : windowed_sinc)(step / steps_per_spacing));
  for (const double value : table_) area_ += 2 * value / steps_per_spacing;
}

double PlateFilter::profile(double x) const {
  const double place = std::abs(x) * steps_per_spacing;
  const auto step = static_cast<std::size_t>(static_cast<std::int64_t>(place));
  return step + 1 < table_.size()
             ? table_[step] + (place - static_cast<double>(step)) * (table_[step + 1] - table_[step])
             : 0;
}

double PlateFilter::weight(double x, double y) const {
  if (filter_ != Filter::gaussian) return profile(x) * profile(y);
  const double length2 = x * x + y * y;
  return length2 < radius_ * radius_ ? std::exp(-length2 / (2 * gaussian_variance)) : 0;
}

std::complex<double> PlateFilter::filtered_chirp(double chirp, double x) const {
  if (filter_ == Filter::gaussian) {  // it turns exp(iax²) into exp(iax²/q)/√q
    const std::complex<double> q(1, -2 * chirp * gaussian_variance);
    return std::exp(std::complex<double>(0, chirp * x * x) / q) / std::sqrt(q);
  }
  constexpr double nodes_per_spacing = 32;
  std::complex<double> sum;
  double weights = 0;
  for (int node = 0; node < 2 * radius_ * nodes_per_spacing; ++node) {
    const double offset = (node + 0.5) / nodes_per_spacing - radius_;
    sum += profile(offset) * std::polar(1.0, chirp * (x + offset) * (x + offset));
    weights += profile(offset);
  }
  return sum / weights;
}

}  // namespace bluecap
