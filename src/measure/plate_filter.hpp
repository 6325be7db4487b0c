#pragma once

#include <array>
#include <bluecap/method.hpp>
#include <complex>
#include <string_view>
#include <vector>

namespace bluecap {

inline constexpr std::array<std::string_view, 3> filter_names{"gaussian", "mitchell", "sinc"};

/// A reconstruction filter, which is the product of one profile along each axis. Lengths are in mean
/// spacings.
class PlateFilter {
 public:
  explicit PlateFilter(Filter filter);

  /// No point farther along an axis has weight.
  double radius() const { return radius_; }
  double weight(double x, double y) const;
  /// The weights' sum for even points; 0 for the Gaussian, which has no negative lobes.
  double usual_weight() const { return area_ * area_; }

  /// exp(i `chirp` x²), filtered along that one axis.
  std::complex<double> filtered_chirp(double chirp, double x) const;

 private:
  double profile(double x) const;

  Filter filter_;
  double radius_;
  std::vector<double> table_;  ///< The profile, in even steps from 0 to the radius.
  double area_ = 0;
};

}  // namespace bluecap
