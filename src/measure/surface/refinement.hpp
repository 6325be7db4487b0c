#pragma once

#include <optional>

#include "geometry/mesh.hpp"

namespace bluecap {

/// The same surface with equal vertices joined, and without triangles that have no area.
Mesh welded(const Mesh& mesh);

/// The number of connected parts of a welded mesh.
std::int64_t count_parts(const Mesh& mesh);

/// Halves edges until none is longer than `longest`. Gives up past so many vertices.
std::optional<Mesh> refined(Mesh mesh, double longest, std::size_t most_vertices);

}  // namespace bluecap
