#pragma once

#include <bluecap/mesh.hpp>
#include <memory>
#include <span>
#include <string>

#include "geometry/box_tree.hpp"
#include "geometry/interior.hpp"
#include "geometry/mesh.hpp"
#include "geometry/region.hpp"

namespace bluecap {

/// A mesh that has been checked, cut into small pieces that are sorted along a Hilbert curve through its
/// cube. Lengths are in the cube's side, unless they are said to be the user's.
class Surface {
 public:
  /// The part of the triangle (apex, apex + left, apex + right) that lies between two lines parallel to its
  /// base.
  struct Piece {
    std::array<float, 3> apex;
    std::array<float, 3> left;
    std::array<float, 3> right;
    float first;  ///< The shares of that triangle's area that lie above the two lines.
    float last;
    float area;
    std::int32_t face;

    /// Maps the unit square onto it, and keeps areas.
    Position at(double down, double across) const;
  };

  /// No piece is much longer than the spacing of so many points. Faces with `solid` on both sides are hidden,
  /// and have no pieces there.
  Surface(std::shared_ptr<const Mesh> mesh, std::int64_t points, std::shared_ptr<const Interior> solid = {});

  /// In the user's units.
  const Mesh& mesh() const { return *mesh_; }
  const Region& cube() const { return cube_; }
  double area() const { return area_; }
  std::span<const Piece> pieces() const { return pieces_; }

  Triangle triangle(std::size_t face) const;
  SurfacePoint nearest(const Position& place) const;
  SurfacePoint nearest_to_user(const double* coordinates) const;
  Position place_of(const SurfacePoint& point) const { return triangle(point.face).at(point.barycentric); }
  /// Whether the nearest place on it is hidden.
  bool hides(const Position& place) const { return solid_ && hides(nearest(place).face, place); }
  /// The index of the piece whose centre is nearest.
  std::size_t piece_near(const Position& place) const;

  /// What the memory of a mesh's pieces depends on, in the user's units.
  struct Size {
    double triangles = 0;
    double area = 0;
    double length = 0;  ///< The sum of the triangles' longest sides. Thin ones have more pieces.

    static Size of(const Mesh& mesh);
    /// The most that a Surface takes for so many points.
    double bytes(std::int64_t points) const;
  };

 private:
  void cut(std::int32_t face, double size);
  void cut_from_apex(std::int32_t face, const Triangle& part, double size);
  bool hides(std::int32_t face, const Position& place) const;
  void drop_hidden_pieces();

  std::shared_ptr<const Mesh> mesh_;
  Region cube_;
  Units units_;
  std::shared_ptr<const Interior> solid_;  ///< Null if nothing is hidden.
  double area_ = 0;
  std::vector<Piece> pieces_;
  double reach_ = 0;  ///< From the centre of any piece to its farthest corner.
  BoxTree boxes_;     ///< Round the pieces.
};

/// The nearest place on a mesh to each point, of three coordinates in its units. Throws an InputError, which
/// calls the mesh `name`.
std::vector<SurfacePoint> locate_on_mesh(Mesh mesh, const std::string& name,
                                         std::span<const double> coordinates);

}  // namespace bluecap
