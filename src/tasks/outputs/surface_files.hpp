#pragma once

#include "density/surface.hpp"
#include "io/points/point_writer.hpp"

namespace bluecap {

/// Each point's normal, face and barycentric coordinates. The surface must outlive them.
ExtraColumns surface_columns(const Surface& surface);

/// Writes the same for the sets `sets` of an ensemble as the group /surface. Collective.
void put_surface_points(hdf5::Writer& file, const Surface& surface, const Ensemble& ensemble, Range sets);

/// Writes the group /mesh. `File` is an hdf5::Writer, or KeptArrays. Collective.
template <class File>
void put_mesh(const Team& team, File& file, const Mesh& mesh) {
  std::vector<double> vertices;
  std::vector<std::int64_t> triangles;
  if (team.is_root()) {
    for (const auto& vertex : mesh.vertices) vertices.insert(vertices.end(), vertex.begin(), vertex.end());
    for (const auto& triangle : mesh.triangles)
      triangles.insert(triangles.end(), triangle.begin(), triangle.end());
  }
  file.put("/mesh/vertices", {std::ssize(mesh.vertices), 3}, vertices);
  file.put("/mesh/triangles", {std::ssize(mesh.triangles), 3}, triangles);
}

}  // namespace bluecap
