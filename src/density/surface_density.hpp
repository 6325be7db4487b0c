#pragma once

#include <memory>

#include "density/density.hpp"
#include "density/field.hpp"
#include "density/surface.hpp"

namespace bluecap {

/// A density on a mesh, which is constant on each piece. To the solver it is a density in the mesh's cube, so
/// distances are straight lines, and sites lie a little off the surface until they are projected.
class SurfaceDensity : public Density {
 public:
  /// The field is in the user's units. Throws an InputError if it is negative, or zero everywhere.
  SurfaceDensity(std::shared_ptr<const Surface> surface, const std::optional<Field>& field);

  const Surface& surface() const { return *surface_; }
  std::shared_ptr<const Surface> shared_surface() const { return surface_; }
  bool is_uniform() const { return values_.empty(); }
  /// Over its mean.
  double value_at(const Position& place) const {
    return is_uniform() ? 1 : values_[surface_->piece_near(place)];
  }

  int intrinsic_dim() const override { return 2; }
  void locate(std::span<const double> masses, std::span<Position> places) const override;
  bool vanishes_at(const Position& place) const override { return value_at(place) == 0; }
  Position project(const Position& place) const override {
    return surface_->place_of(surface_->nearest(place));
  }
  double effective_measure() const override { return surface_->area() / peak_; }
  double packing_distance(std::int64_t n) const override {
    return surface_->packing_distance(n) / std::sqrt(peak_);
  }

 private:
  void evaluate(const Field& field);

  std::shared_ptr<const Surface> surface_;
  std::vector<double> values_;       ///< On each piece, over their mean.
  double peak_ = 1;                  ///< The largest of them.
  std::vector<double> mass_before_;  ///< For each piece, and then 1.
};

}  // namespace bluecap
