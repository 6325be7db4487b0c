#pragma once

#include "density/density.hpp"

namespace bluecap {

/// A density that is constant on each of many small pieces of its domain, which are sorted along a curve.
class PiecewiseDensity : public Density {
 public:
  using Density::Density;

  double effective_measure() const override { return geometry_.measure() / peak_; }
  void locate(std::span<const double> masses, std::span<Position> places) const override;
  bool is_uniform() const override { return values_.empty(); }
  bool displaces_centroids() const override { return true; }

 protected:
  /// Call it once. `values` is empty for a uniform density, and else in any units. Throws an InputError with
  /// `if_zero` if none is above 0.
  void weigh(std::span<const double> measures, std::vector<double> values, const std::string& if_zero);

  /// Over the mean.
  double value_of(std::size_t piece) const { return values_[piece]; }

 private:
  /// A share of the way through a piece, by its measure.
  virtual Position place_in(std::size_t piece, double share) const = 0;

  std::vector<double> values_;
  double peak_ = 1;                     ///< The largest of them.
  std::vector<double> mass_before_{0};  ///< For each piece, and then 1.
};

}  // namespace bluecap
