#pragma once

#include <bluecap/mesh.hpp>
#include <span>
#include <string>

namespace bluecap::operations {

/// The nearest place on a mesh to each point, of three coordinates in its units. Throws an InputError, which
/// calls the mesh `name`.
std::vector<SurfacePoint> locate(Mesh mesh, const std::string& name, std::span<const double> coordinates);

}  // namespace bluecap::operations
