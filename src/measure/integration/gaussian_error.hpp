#pragma once

#include <bluecap/points.hpp>
#include <cstdint>
#include <vector>

#include "measure/spectral/slab_transform.hpp"

namespace bluecap {

/// Measures how well sets on the unit torus integrate a Gaussian with σ = 0.05. By Parseval's theorem that
/// needs only their lowest frequencies.
class GaussianError {
 public:
  explicit GaussianError(int dim);

  /// Returns the mean square of the relative error over all shifts. The ranks give consecutive stretches of
  /// the set, and the result does not depend on where those are cut. Collective.
  double squared(const Team& team, const PointSet& share, Observer& observer);

  /// Returns the most memory that it takes on a rank, beside two copies of the share.
  static double bytes(int dim);

 private:
  SlabTransform transform_;           ///< Each rank has its own, as the band is too small to share out.
  std::vector<std::int64_t> starts_;  ///< This is where each column begins among the frequencies.
  std::vector<double> weights_;  ///< This is the Gaussian's power at each frequency and at its mirror image.
};

}  // namespace bluecap
