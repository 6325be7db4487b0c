#pragma once

#include <functional>
#include <span>

#include "geometry/ensemble.hpp"

namespace bluecap {

class Interior;
class Surface;

/// A density on a domain, laid out along a space-filling curve. Equal steps of mass along the curve are
/// stratified samples, and any rank can compute any stretch of them. The samplers and the spatial figures
/// know a domain only through this.
class Density {
 public:
  explicit Density(const Geometry& geometry) : geometry_(geometry) {}
  virtual ~Density() = default;

  const Geometry& geometry() const { return geometry_; }
  const Space& space() const { return geometry_.space(); }

  int intrinsic_dim() const { return geometry_.intrinsic_dim(); }

  /// The whole mass over the greatest density. For a mask it is the mask's area.
  virtual double effective_measure() const { return geometry_.measure(); }

  /// d_max where the density is greatest.
  double packing_distance(std::int64_t n) const {
    return geometry_.packing_distance(n) *
           std::pow(effective_measure() / geometry_.measure(), 1.0 / intrinsic_dim());
  }
  /// d_max at a place, over the mean one. It is infinite where the density is zero.
  double relative_spacing(const Position& place) const {
    return is_uniform() ? 1 : std::pow(value_at(place), -1.0 / intrinsic_dim());
  }

  /// For each of `masses`, in [0, 1), the place where the curve has passed that share of the whole mass.
  virtual void locate(std::span<const double> masses, std::span<Position> places) const = 0;
  /// Whether any rank can locate any mass, as refining the samples needs. If not, each rank can locate only
  /// the samples of its own sites.
  virtual bool has_all_samples() const { return true; }
  /// A sample of the density, from independent uniform numbers.
  virtual Position random_place(const std::array<double, 4>& numbers) const;

  /// Whether it is constant over the whole space. Only then is its curve sure to have no jumps.
  virtual bool fills_domain_evenly() const { return false; }
  /// Whether it is constant over its domain.
  virtual bool is_uniform() const { return fills_domain_evenly(); }
  /// Over its mean on the domain. A density that varies must define this before it is measured or finished.
  virtual double value_at(const Position& place) const;
  virtual bool vanishes_at(const Position& /*place*/) const { return false; }
  /// Whether it jumps within a radius of a place. In a box or a torus, the border of a blank is a jump too.
  /// Surfaces and polygons report none.
  virtual bool jumps_within(const Position& /*place*/, double /*radius*/) const { return false; }

  /// The nearest point of the domain.
  virtual Position project(const Position& place) const { return geometry_.project(place); }

  /// Where a point of the domain ends after a short shift.
  virtual Position slide(const Position& from, const Position& shift) const {
    return project(advanced(from, shift));
  }

  /// Gives the offsets of a cell's samples from its centroid.
  using CellSamples = std::function<std::vector<Position>()>;
  /// The point of the domain that stands for a cell. Where several would do, `turn`, in [0, 1), chooses.
  virtual Position land(const Position& centroid, const CellSamples& /*samples*/, double /*turn*/) const {
    return centroid;
  }
  /// Whether landing moves some centroids far enough to spoil their spacing, as at a mesh's edges.
  virtual bool displaces_centroids() const { return false; }

  /// False if the domain is known to end nowhere, as a closed mesh does, whose creases would pass for walls.
  virtual bool may_have_walls() const { return true; }

  /// The values on a box or torus, or null if there are none: a uniform density, or one on a surface.
  virtual const Raster* raster() const { return nullptr; }

  /// The mesh that it lies on, or null.
  virtual const Surface* surface() const { return nullptr; }
  /// Returns the shape that it fills, or null.
  virtual const Interior* interior() const { return nullptr; }

  /// Takes this rank's points from its space to the units of the ensemble's region, and adds what it can say
  /// of each.
  virtual void deliver(Ensemble& ensemble) const;

 protected:
  Geometry geometry_;
};

/// The constant density on a rectangle or a cuboid.
class UniformDensity : public Density {
 public:
  explicit UniformDensity(const Space& space) : Density(Geometry(space)) {}
  void locate(std::span<const double> masses, std::span<Position> places) const override;
  Position random_place(const std::array<double, 4>& numbers) const override;
  bool fills_domain_evenly() const override { return true; }
};

}  // namespace bluecap
