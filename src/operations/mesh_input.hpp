#pragma once

#include <bluecap/mesh.hpp>
#include <functional>
#include <memory>

#include "operations/density_input.hpp"

namespace bluecap {
class Surface;
class SurfaceDensity;
}  // namespace bluecap

namespace bluecap::operations {

/// A surface as the domain.
struct MeshInput {
  std::string name;  ///< Empty if there is none.
  std::function<Mesh(const std::string& name)> read = {};

  /// A caller's mesh, which must outlive it.
  static MeshInput of(const Mesh& mesh) {
    return {"the mesh", [&mesh](const std::string&) { return mesh; }};
  }

  /// On every rank, and checked. Collective.
  Mesh load(const Team& team) const;

  /// Throws an InputError if there is a mesh, and one of these settings is given too.
  void exclude(std::initializer_list<std::pair<std::string_view, bool>> settings) const;
};

/// Fine enough for so many points. Collective.
std::unique_ptr<SurfaceDensity> density_on(const Team& team, Mesh mesh, const DensityInput& density,
                                           std::int64_t points);

}  // namespace bluecap::operations
