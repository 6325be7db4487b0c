#pragma once

#include <span>

#include "geometry/geometry.hpp"

/// The inner loops of the relaxation. The kernel is φ(r) = (1 − r²/R²)⁸ within its radius R, which is nearly
/// a Gaussian with σ² = R²/20. The results are the same to the bit on any vector unit.
namespace bluecap {

/// Coordinates of 32 bits, whose differences overflow to the nearest image along an axis that wraps.
class FixedPoint {
 public:
  using Place = std::array<std::uint32_t, 3>;

  explicit FixedPoint(const Geometry& geometry);
  Place operator()(const Position& place) const {
    const auto steps = [&](int axis) {
      return static_cast<std::uint32_t>(static_cast<std::int64_t>(place[axis] * steps_per_unit_[axis]));
    };
    return {steps(0), steps(1), steps(2)};
  }

  int dim() const { return dim_; }
  float step(int axis) const { return steps_[axis]; }

 private:
  int dim_;
  Position steps_per_unit_{};
  std::array<float, 3> steps_{};
};

inline constexpr int probes_per_block = 16;
template <class T>
using PerProbe = std::array<T, probes_per_block>;

/// Some probes that lie close together, which fill one vector or a few.
struct alignas(64) ProbeVectors {
  std::array<PerProbe<std::uint32_t>, 3> places;  ///< By axis, in fixed point.
  PerProbe<float> sharpness;                      ///< This is 1/R².
  /// A probe moves each point by this times (1 − r²/R²)⁷ times the way from the point to the probe.
  PerProbe<float> attraction;
  /// It also moves the point that is at the squared distance `nearest2` by this times that way.
  PerProbe<float> pull;
  PerProbe<float> nearest2;
};

/// Returns each probe's sum of φ over the `chosen` of the `places`, and sets its `nearest2`. The order of the
/// places does not matter.
PerProbe<float> sum_kernels(const FixedPoint& fixed, ProbeVectors& probes,
                            std::span<const FixedPoint::Place> places, std::span<const std::int32_t> chosen);

/// Returns the shift that the `chosen` of the `blocks` give a point.
Position shift_by_probes(const FixedPoint& fixed, const FixedPoint::Place& place,
                         std::span<const ProbeVectors> blocks, std::span<const std::int32_t> chosen);

}  // namespace bluecap
