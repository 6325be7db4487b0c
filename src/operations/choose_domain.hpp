#pragma once

#include "base/record.hpp"
#include "operations/density_input.hpp"
#include "operations/input_sets.hpp"

namespace bluecap::operations {

inline constexpr std::array<std::string_view, 2> coordinates_names{"degrees", "plane"};

/// The options that say where points lie.
struct DomainRequest {
  Placement placement;
  std::optional<int> dim;
  Input<LoadedMesh> mesh;  ///< Its surface.
  bool outer = false;      ///< Without the faces that lie inside it.
  Input<LoadedShape, std::optional<Coordinates>> inside;
  std::optional<Coordinates> coordinates;  ///< Of that shape.
  DensityInput density;
  std::vector<DensityInput> class_densities;  ///< If there are any, they take the place of `density`.

  /// Returns a density for each class: `class_densities`, or else the items of an expression that is a list.
  /// Without either, it returns none. Throws an InputError.
  std::vector<DensityInput> listed_densities() const;

  /// The name of the mesh or the shape, or else of the points whose file may store one, or of a map.
  const std::string& model_name(const std::string& points) const {
    if (mesh.given() || inside.given()) return mesh.given() ? mesh.name : inside.name;
    return points.empty() ? density.grid.name : points;
  }
};

/// The next two choose a domain: by the options, then by what the given points' file stores, and then by
/// default. They read what it needs, and are collective. With a mesh or a shape, they leave the space and the
/// region to load_density().

/// Where sets lie that are to be measured or converted. Without a mesh or a shape, it places them.
SamplingDomain domain_of_sets(const Team& team, const DomainRequest& options, InputSets& sets,
                              Observer& observer);

/// What a method needs of a domain that nothing else decides.
struct MethodNeeds {
  int least_dim = 2;
  bool torus = false;
  bool follows_density = true;
};

/// Where to make points. `given` are those to start from or to keep, or null.
SamplingDomain domain_to_fill(const Team& team, const DomainRequest& options, const MethodNeeds& needs,
                              InputSets* given, Observer& observer);

/// Whether it is a mesh's surface or the inside of a shape.
bool has_model(const SamplingDomain& domain);

/// Names the domain for a user, as in "a mesh, under a density".
std::string describe(const SamplingDomain& domain);

/// The values that the options of a domain have come to, by their names.
Record choices_of(const SamplingDomain& domain);

}  // namespace bluecap::operations
