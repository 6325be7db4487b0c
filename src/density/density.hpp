#pragma once

#include <functional>
#include <span>

#include "geometry/geometry.hpp"

namespace bluecap {

struct Raster;

/// A density on a domain, laid out along a space-filling curve. Equal steps of mass along the curve are
/// stratified samples, and any rank can compute any stretch of them. The samplers and the spatial figures
/// know a domain only through this. By default the domain is the whole of the geometry's space.
class Density {
 public:
  explicit Density(const Space& space) : geometry_(space) {}
  virtual ~Density() = default;

  /// Gives the displacement between two points.
  const Geometry& geometry() const { return geometry_; }
  const Space& space() const { return geometry_.space(); }

  /// The directions in which a point can move within the domain.
  virtual int intrinsic_dim() const { return geometry_.intrinsic_dim(); }
  /// Whether the domain is all of the space, and no shape within it.
  virtual bool fills_space() const { return true; }
  /// The domain's length, area or volume.
  virtual double domain_measure() const { return geometry_.measure(); }
  /// The whole mass over the greatest density. For a mask it is the mask's area.
  virtual double effective_measure() const { return domain_measure(); }

  /// d_max for n points that are spread evenly over the domain.
  double mean_packing_distance(std::int64_t n) const {
    return bluecap::packing_distance(domain_measure(), intrinsic_dim(), n);
  }
  /// d_max where the density is greatest.
  double packing_distance(std::int64_t n) const {
    return mean_packing_distance(n) * std::pow(effective_measure() / domain_measure(), 1.0 / intrinsic_dim());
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

  /// The values on a box or torus, or null if there are none: a uniform density, or one on a surface.
  virtual const Raster* raster() const { return nullptr; }

 private:
  Geometry geometry_;
};

/// The constant density on a rectangle, a cuboid or the sphere.
class UniformDensity : public Density {
 public:
  using Density::Density;
  void locate(std::span<const double> masses, std::span<Position> places) const override;
  Position random_place(const std::array<double, 4>& numbers) const override;
  bool fills_domain_evenly() const override { return true; }
};

}  // namespace bluecap
