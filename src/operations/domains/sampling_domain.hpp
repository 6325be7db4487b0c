#pragma once

#include <memory>

#include "geometry/domain_outline.hpp"
#include "geometry/loaded_mesh.hpp"
#include "measure/analysis.hpp"
#include "operations/density_input.hpp"
#include "operations/placement.hpp"

namespace bluecap::operations {

/// How many points a density must be fine enough for.
struct PointCount {
  std::int64_t points = 0;
  bool is_upper_bound = false;  ///< The density itself is to decide the count.
};

/// A place for points. It is all that the operations know of a box, a torus, the sphere, a mesh or a shape:
///
/// - outline() has its measure, its spacing and its units;
/// - density() has its samples, its nearest point and its displacements, for the solver, the finishing stage
///   and the spatial figures;
/// - the virtual functions take points in and out, and give its spectrum.
///
/// A new kind is one file in this folder, and a case in choose.cpp.
class SamplingDomain {
 public:
  explicit SamplingDomain(DomainOutline outline) : outline_(std::move(outline)) {}
  virtual ~SamplingDomain() = default;

  const DomainOutline& outline() const { return outline_; }

  /// Call it once, before any function below it that is not about reading. A picture or a grid may give the
  /// space its own shape. Collective.
  void load_density(const Team& team, const DensityInput& input, PointCount count, Observer& observer);
  const Density& density() const { return *density_; }

  /// For reading points whose coordinates are in its units, whatever their source says.
  virtual Placement placement() const;
  virtual RawPoints adapt(RawPoints raw) const { return raw; }

  /// Of sets that it has delivered.
  virtual Shape result_shape(std::int64_t sets, std::int64_t points) const {
    return {outline_.space, sets, points, outline_.region};
  }
  /// Takes this rank's points from the space to the user's units, and adds what it can say of each.
  virtual void deliver(Ensemble& ensemble) const;

  /// The triangles that a result stores with its points, or null.
  virtual const Mesh* mesh() const { return nullptr; }

  /// The shape that a result stores, or null.
  virtual const Inside* shape() const { return nullptr; }

  /// Whether the capacities of cells can be measured on it, and so whether points follow a density.
  virtual bool measures_capacities() const { return false; }

  /// The options with every choice made that can be made before measuring. Throws an InputError for those
  /// that it cannot serve.
  virtual AnalysisOptions resolve(const AnalysisOptions& options, const Shape& shape) const;

  /// Refuses sets that plainly do not belong here, or warns of them. Collective.
  virtual void inspect(const Sets& sets, bool follow_density, Observer& observer) const = 0;

  /// If it has none, it warns why. The options are resolved. Collective.
  virtual std::optional<SpectralMeasures> spectrum(const Sets& sets, const SpectrumOptions& options,
                                                   Observer& observer) const = 0;

 protected:
  /// Without what the source says of its domain. If `raise` is given, it takes 2D points to 3D.
  static RawPoints in_model_units(RawPoints raw, Position (*raise)(double x, double y) = nullptr);

  /// Throws an InputError, which says that they do not lie `where`, if a point is half a spacing away.
  /// Collective.
  void require_near(const Sets& sets, std::string_view where, Observer& observer) const;

 private:
  virtual std::unique_ptr<Density> make_density(const Team& team, const DensityInput& input, PointCount count,
                                                Observer& observer) = 0;

  DomainOutline outline_;
  std::unique_ptr<Density> density_;
};

/// A box or a torus.
std::unique_ptr<SamplingDomain> cuboid_domain(const Space& space, const std::optional<Region>& region);
std::unique_ptr<SamplingDomain> sphere_domain();
/// The mesh has been checked.
std::unique_ptr<SamplingDomain> mesh_domain(Mesh mesh, bool outer);
/// Checks the shape, whose source is `name`, and adds to the warnings.
std::unique_ptr<SamplingDomain> interior_domain(LoadedShape shape, const std::string& name,
                                                std::vector<std::string>& warnings);

}  // namespace bluecap::operations
