#pragma once

#include <span>

#include "geometry/geometry.hpp"

namespace bluecap {

struct Raster;

/// A density, laid out along a space-filling curve. Equal steps of mass along the curve are stratified
/// samples, and any rank can compute any stretch of them.
class Density {
 public:
  explicit Density(const Space& space) : geometry_(space) {}
  virtual ~Density() = default;

  const Geometry& geometry() const { return geometry_; }
  const Space& space() const { return geometry_.space(); }

  /// For each of `masses`, in [0, 1), the place where the curve has passed that share of the whole mass.
  virtual void locate(std::span<const double> masses, std::span<Position> places) const = 0;

  /// The directions in which a point can move within its support.
  virtual int intrinsic_dim() const { return geometry_.intrinsic_dim(); }

  /// Whether it is constant over the whole domain. Only then is its curve sure to have no jumps.
  virtual bool fills_domain_evenly() const { return false; }

  virtual bool vanishes_at(const Position& /*place*/) const { return false; }

  /// The place that a point which was pushed to `place` takes: by default the nearest of the domain.
  virtual Position project(const Position& place) const { return geometry_.project(place); }

  /// The whole mass over the greatest density. For a mask it is the mask's area.
  virtual double effective_measure() const { return geometry_.measure(); }
  /// d_max where the density is greatest.
  virtual double packing_distance(std::int64_t n) const {
    return geometry_.packing_distance(n) *
           std::pow(effective_measure() / geometry_.measure(), 1.0 / geometry_.intrinsic_dim());
  }

  /// The values on a box or torus, or null if there are none: a uniform density, or one on the sphere.
  virtual const Raster* raster() const { return nullptr; }

 private:
  Geometry geometry_;
};

/// The constant density on the unit square, the unit cube or the sphere.
class UniformDensity : public Density {
 public:
  using Density::Density;
  void locate(std::span<const double> masses, std::span<Position> places) const override;
  bool fills_domain_evenly() const override { return true; }
};

}  // namespace bluecap
