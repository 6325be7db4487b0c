#pragma once

#include <array>
#include <bluecap/error.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <vector>

namespace bluecap {

/// A surface in any units. It may have holes, several parts, and triangles that share no vertex.
struct Mesh {
  std::vector<std::array<double, 3>> vertices;
  std::vector<std::array<std::int32_t, 3>> triangles;  ///< Indices of vertices, from 0.
};

struct SurfacePoint {
  std::int32_t face = 0;                ///< Among the triangles.
  std::array<double, 3> barycentric{};  ///< The weights of its corners.
  std::array<double, 3> normal{};       ///< The triangle's, by the right-hand rule.
};

/// The nearest place on the mesh to each of some 3D points in its units. Throws an InputError for a bad mesh.
BLUECAP_API std::vector<SurfacePoint> locate(const Mesh& mesh, const PointSet& points);

}  // namespace bluecap
