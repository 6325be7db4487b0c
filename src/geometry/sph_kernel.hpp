#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace bluecap {

/// A kernel of smoothed particle hydrodynamics, with the conventions of SWIFT. It serves 2D and 3D.
struct SphKernel {
  enum class Kind { cubic, wendland };  ///< These are the cubic spline and Wendland's C2.

  Kind kind = Kind::cubic;
  /// The kernel holds this many points of a uniform 3D set. In 2D it has the same smoothing length in
  /// spacings, and so holds fewer.
  double neighbours = 48;

  /// Reads "cubic" or "wendland", which ":NEIGHBOURS" may follow. Throws an InputError for anything else.
  static SphKernel parse(std::string_view text);
  /// Returns the text that parse() reads, always with the count.
  std::string text() const;

  /// Returns SWIFT's eta, to four decimals. The smoothing length is twice the kernel's standard deviation.
  double smoothing_in_spacings(int dim) const;
  /// Returns the radius at which the kernel ends, in smoothing lengths.
  double support_ratio(int dim) const;
  double support_in_spacings(int dim) const { return support_ratio(dim) * smoothing_in_spacings(dim); }

  /// Returns the kernel at `q` times its support, over its value at the centre.
  double weight(double q) const {
    const double outer = std::max(1 - q, 0.0);
    if (kind == Kind::wendland) return outer * outer * outer * outer * (1 + 4 * q);
    const double inner = std::max(1 - 2 * q, 0.0);
    return 2 * outer * outer * outer - inner * inner * inner;
  }
  /// Turns a sum of weights into the SPH density, over the density that the smoothing length stands for.
  double relative_density(double weights, int dim) const;

  bool operator==(const SphKernel&) const = default;
};

}  // namespace bluecap
