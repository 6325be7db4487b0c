#pragma once

#include "density/raster_density.hpp"

namespace bluecap {

/// The octahedral map of Clarberg (2008) from the unit square, which keeps areas and distorts little.
Position square_to_sphere(const Position& place);
Position sphere_to_square(const Position& direction);

class UniformSphere : public Density {
 public:
  UniformSphere() : Density(Geometry({Domain::sphere, 3})) {}

  void locate(std::span<const double> masses, std::span<Position> places) const override;
  bool fills_domain_evenly() const override { return true; }
};

/// A density on the sphere, given as a raster on that square.
class SphereDensity : public Density {
 public:
  explicit SphereDensity(Raster raster)
      : Density(Geometry({Domain::sphere, 3})), flat_(std::move(raster), {Domain::box, 2}) {}

  void locate(std::span<const double> masses, std::span<Position> places) const override;
  double value_at(const Position& direction) const override {
    return flat_.value_at(sphere_to_square(direction));
  }
  bool vanishes_at(const Position& direction) const override {
    return flat_.vanishes_at(sphere_to_square(direction));
  }
  double effective_measure() const override { return geometry().measure() * flat_.effective_measure(); }

 private:
  RasterDensity flat_;
};

}  // namespace bluecap
