#pragma once

#include "geometry/loaded_mesh.hpp"
#include "operations/domains/sampling_domain.hpp"
#include "operations/input_sets.hpp"
#include "operations/unused.hpp"

namespace bluecap::operations {

/// A model that is not read yet.
template <class Loaded>
struct ModelInput {
  std::string name;  ///< Empty if there is none.
  std::function<Loaded(const std::string& name)> read = {};

  /// A caller's own, which must outlive it.
  template <class Model>
  static ModelInput of(const Model& model) {
    return {std::is_same_v<Model, Mesh> ? "the mesh" : "the shape",
            [&model](const std::string&) { return Loaded{model}; }};
  }
};
using MeshInput = ModelInput<LoadedMesh>;
using ShapeInput = ModelInput<LoadedShape>;

/// A domain that the user has modelled, in place of one that options describe.
struct ModelRequest {
  MeshInput mesh;      ///< Its surface.
  bool outer = false;  ///< Without the faces that lie inside it.
  ShapeInput inside;

  bool has_model() const { return !mesh.name.empty() || !inside.name.empty(); }

  /// Throws an InputError if there is a model, and one of these settings is given too.
  void exclude(std::initializer_list<Given> settings) const;

  /// Reads and checks the model on every rank. Collective.
  std::unique_ptr<SamplingDomain> open_model(const Team& team, Observer& observer) const;
};

struct DomainRequest : ModelRequest {
  std::optional<Domain> domain;
  int dim = 2;
  std::optional<Region> region;  ///< The domain in the user's units.
};

/// A density or a region asks for a box, unless the method needs a torus.
Domain default_domain(bool uniform, bool has_region, bool needs_torus);

/// The same for points from a start that lies in `start`, whose domain they keep if it suits their density.
Domain default_domain(bool uniform, const Space& start);

/// Its options must name a domain, unless it has a model. Throws an InputError. Collective.
std::unique_ptr<SamplingDomain> open_domain(const Team& team, const DomainRequest& request,
                                            Observer& observer);

/// Reads points that are in a domain's own units.
inline PointReader reader_into(std::shared_ptr<const SamplingDomain> domain, PointReader reader) {
  return [domain = std::move(domain), reader = std::move(reader)](const std::string& name) {
    return domain->adapt(reader(name));
  };
}

/// The domain that is all of a shape's space.
std::unique_ptr<SamplingDomain> domain_of(const Shape& shape);

}  // namespace bluecap::operations
