#include "operations/domains/choose.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/assert.hpp"
#include "base/limits.hpp"
#include "geometry/mesh.hpp"

namespace bluecap::operations {

void ModelRequest::exclude(std::initializer_list<Given> settings) const {
  if (outer && mesh.name.empty())
    throw InputError(fmt::format("{} needs {}", setting("outer"), setting("mesh")));
  if (!mesh.name.empty() && !inside.name.empty())
    throw InputError(fmt::format("give {} or {}, not both", setting("mesh"), setting("inside")));
  for (const auto& [other, given] : settings) {
    if (given && has_model())
      throw InputError(fmt::format("{} does not go with {}, which is the domain", setting(other),
                                   setting(mesh.name.empty() ? "inside" : "mesh")));
  }
}

std::unique_ptr<SamplingDomain> ModelRequest::open_model(const Team& team, Observer& observer) const {
  BLUECAP_ASSERT(has_model());
  std::unique_ptr<SamplingDomain> domain;
  if (!inside.name.empty()) {
    std::vector<std::string> warnings;
    team.together([&] {
      LoadedShape shape = inside.read(inside.name);
      warnings = shape.warnings;
      domain = interior_domain(std::move(shape), inside.name, warnings);
    });
    for (const std::string& warning : warnings) observer.warn(warning);
    return domain;
  }
  LoadedMesh triangles;
  team.together([&] { triangles = mesh.read(mesh.name); });
  for (const std::string& warning : triangles.warnings) observer.warn(warning);
  team.together([&] {
    check_mesh(triangles, mesh.name);
    domain = mesh_domain(std::move(triangles), outer);
  });
  return domain;
}

Domain default_domain(bool uniform, bool has_region, bool needs_torus) {
  return uniform && (!has_region || needs_torus) ? Domain::torus : Domain::box;
}

Domain default_domain(bool uniform, const Space& start) {
  return uniform || start.domain == Domain::sphere ? start.domain : Domain::box;
}

std::unique_ptr<SamplingDomain> open_domain(const Team& team, const DomainRequest& request,
                                            Observer& observer) {
  const bool has_dim = request.dim != DomainRequest().dim;
  request.exclude({{"domain", request.domain.has_value()}, {"region", request.region.has_value()}});
  if (request.has_model()) {
    auto domain = request.open_model(team, observer);
    warn_unused(
        observer,
        {{"dim", has_dim && (request.inside.name.empty() || request.dim != domain->outline().intrinsic_dim)}},
        "on " + domain->outline().name);
    return domain;
  }
  limits::require("dimensions", request.dim, 1, 3);
  Space space{request.domain.value(), request.dim};
  if (space.domain == Domain::sphere) {
    if (request.region)
      throw InputError(setting("region") + " is for a box or a torus, and not for the sphere");
    warn_unused(observer, {{"dim", request.dim == 1}}, "on the sphere");
    return sphere_domain();
  }
  if (request.region) {
    check_region(*request.region);
    space = space_of(*request.region, space.domain);
    if (has_dim && request.dim != space.dim)
      throw InputError(
          fmt::format("{} is {}, but the region is {}D", setting("dim"), request.dim, space.dim));
  }
  if (!Geometry(space).is_valid()) throw InputError("there is no such domain");
  return cuboid_domain(space, request.region);
}

std::unique_ptr<SamplingDomain> domain_of(const Shape& shape) {
  return shape.space.domain == Domain::sphere ? sphere_domain() : cuboid_domain(shape.space, shape.region);
}

}  // namespace bluecap::operations
