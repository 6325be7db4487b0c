#pragma once

#include <algorithm>
#include <array>
#include <functional>

namespace bluecap {

/// A smooth function on [0, end], as a table of cubics that is quick to evaluate. Its slope is continuous.
class Spline {
 public:
  /// The function is also called a little past both ends.
  Spline(const std::function<double(double)>& function, double end) : scale_(pieces / end) {
    const auto at = [&](double knot) { return function(knot / scale_); };
    const auto rise = [&](int knot) { return (at(knot + 0.01) - at(knot - 0.01)) / 0.02; };
    for (int i = 0; i < pieces; ++i) {
      const double step = at(i + 1) - at(i);
      cubics_[i] = {at(i), rise(i), 3 * step - 2 * rise(i) - rise(i + 1), rise(i) + rise(i + 1) - 2 * step};
    }
  }

  struct Point {
    double value;
    double slope;
  };

  Point operator()(double x) const {
    const int piece = std::min(static_cast<int>(x * scale_), pieces - 1);
    const double t = x * scale_ - piece;
    const auto& c = cubics_[piece];
    return {c[0] + t * (c[1] + t * (c[2] + t * c[3])), scale_ * (c[1] + t * (2 * c[2] + 3 * t * c[3]))};
  }

 private:
  static constexpr int pieces = 128;

  double scale_;
  std::array<std::array<double, 4>, pieces> cubics_{};
};

}  // namespace bluecap
