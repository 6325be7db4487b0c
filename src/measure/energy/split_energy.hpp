#pragma once

#include "measure/energy/pair_forces.hpp"
#include "measure/spectral/slab_transform.hpp"

namespace bluecap {

/// An energy of n points on a torus, with lengths in mean spacings, in a far part and a near one:
///
///     Σ over a band of taper(|ξ|²) · |F(ξ)|² / (2n (2π|ξ|)²)  +  Σ over close pairs of a potential.
///
/// The weights 1/|ξ|² make the first term's Hessian nearly a projection. The ranks give consecutive stretches
/// of the set, in [0, period), and no result depends on how it is spread. Operations are collective, and the
/// observer can cancel them.
class SplitEnergy {
 public:
  struct Terms {
    FrequencyBand band;
    PairForces pairs;
    std::optional<Polynomial> taper = {};  ///< Or else 1.
  };

  struct Value {
    double energy = 0;
    double band_power = 0;      ///< The mean of |F|²/n.
    double least_distance = 0;  ///< Up to the reach.
  };

  SplitEnergy(const Team& team, const Terms& terms, std::int64_t points);

  Value evaluate(std::span<const double> coordinates, std::span<double> gradient, Observer& observer);

  /// They must reach no further than the first ones did. Without the band, an evaluation needs no transform.
  void set_pairs(const PairForces& pairs, bool with_band = true);

  /// F comes from a rough transform, on a small grid. This measures that transform's error for these points
  /// by a fine one, and subtracts it from now on. So F is fine here, and nearly so while the points stay
  /// near.
  void calibrate(std::span<const double> coordinates, Observer& observer);

  /// What calibrate() has measured: two numbers for each frequency in this rank's columns, or none.
  const std::vector<float>& calibration() const { return offsets_; }
  std::int64_t calibration_size() const { return 2 * column_starts_.back(); }
  void set_calibration(std::vector<float> offsets) { offsets_ = std::move(offsets); }

 private:
  struct ColumnSums {
    double energy = 0;
    double power = 0;
  };
  /// Turns a column of F into that of the potential.
  ColumnSums weigh(std::int64_t column, std::span<std::complex<double>> values) const;
  std::int64_t first_offset(std::int64_t column) const {
    return 2 * column_starts_[column - transform_.own_columns().first];
  }

  Team team_;
  Terms terms_;
  bool with_band_ = true;
  double points_;
  SlabTransform transform_;
  double frequencies_ = -1;                     ///< In the band, without 0.
  std::vector<std::int64_t> column_starts_{0};  ///< Among this rank's frequencies.
  std::vector<float> offsets_;
};

}  // namespace bluecap
