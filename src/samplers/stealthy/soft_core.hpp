#pragma once

#include <span>

#include "geometry/geometry.hpp"

namespace bluecap {

/// A spring between points that are closer than `reach`, on a torus whose periods are no shorter than that.
struct SoftCore {
  static constexpr double stiffness = 0.5;

  int dim;
  Position period;
  double reach;

  struct Totals {
    double energy = 0;  ///< Half of each pair's, for each of its points in the slab.
    double least2 = 0;  ///< The least squared distance from such a point to another, up to reach².
  };

  /// Adds its gradient to those of `copies` whose first coordinate is in [low, high). The others are the
  /// halo.
  Totals add_gradient(std::span<const double> copies, double low, double high,
                      std::span<double> gradients) const;
};

}  // namespace bluecap
