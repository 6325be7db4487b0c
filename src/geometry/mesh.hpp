#pragma once

#include <bluecap/mesh.hpp>
#include <span>

#include "geometry/kd_tree.hpp"

namespace bluecap {

inline constexpr std::int64_t most_triangles = 100'000'000;

struct Triangle {
  std::array<Position, 3> corners;

  static Triangle of(const Mesh& mesh, std::size_t face) {
    const auto [a, b, c] = mesh.triangles[face];
    return {{mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]}};
  }

  /// Its length is twice the area.
  Position normal() const {
    return cross(difference(corners[1], corners[0]), difference(corners[2], corners[0]));
  }
  double area() const { return std::sqrt(distance2(normal(), {})) / 2; }
  /// The square of the side opposite a corner.
  double side2(int corner) const { return distance2(corners[(corner + 1) % 3], corners[(corner + 2) % 3]); }
  /// A coordinate that the corners share comes out exactly.
  Position at(const Position& barycentric) const;
  /// The barycentric coordinates of its point that is nearest to a place.
  Position nearest(const Position& place) const;
};

/// Throws an InputError that names `source` unless the indices are in range, the vertices in use are finite,
/// and there is some area.
void check_mesh(const Mesh& mesh, const std::string& source);

/// Of the triangles.
Box bounds_of(const Mesh& mesh);

/// Whether some edge has an odd number of triangles. Vertices at one place count as one.
bool has_border(const Mesh& mesh);

/// The cube round the triangles, with a margin.
Region cube_round(const Mesh& mesh);

/// Adds k − 2 triangles for k corners: a fan from the first, or if that would fold over, the polygon's ears.
void add_polygon(Mesh& mesh, std::span<const std::int32_t> corners);

}  // namespace bluecap
