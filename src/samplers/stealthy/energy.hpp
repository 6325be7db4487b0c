#pragma once

#include "measure/spectral/slab_transform.hpp"
#include "samplers/stealthy/soft_core.hpp"

namespace bluecap {

/// The energy of Kim and Torquato (2025), whose zeros have no power in a band and keep a least distance. With
/// lengths in mean spacings, and r₀ the soft core's reach, it is
///
///     Σ over the band of |F(ξ)|² / (2n (2π|ξ|)²)
///       +  Σ over pairs closer than r₀ of stiffness · (r₀ − r)² / 2.
///
/// The weights 1/|ξ|² make the first term's Hessian nearly a projection, which halves the iterations.
class StealthyEnergy {
 public:
  struct Value {
    double energy = 0;
    double band_power = 0;      ///< The mean of |F|²/n.
    double least_distance = 0;  ///< Up to the reach.
  };

  StealthyEnergy(const Team& team, const FrequencyBand& band, double reach, std::int64_t points);

  /// The ranks give consecutive stretches of the set, in [0, period). The result does not depend on how it is
  /// spread. Collective; the observer can cancel it.
  Value evaluate(std::span<const double> coordinates, std::span<double> gradient, Observer& observer);

 private:
  Team team_;
  FrequencyBand band_;
  SoftCore core_;
  double points_;
  SlabTransform transform_;
  double frequencies_ = -1;  ///< In the band, without 0.
};

}  // namespace bluecap
