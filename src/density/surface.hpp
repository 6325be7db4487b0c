#pragma once

#include <optional>

#include "geometry/kd_tree.hpp"
#include "geometry/mesh.hpp"
#include "geometry/region.hpp"

namespace bluecap {

/// A mesh that has been checked, cut into small pieces that are sorted along a Hilbert curve through its
/// cube. Lengths are in the cube's side, unless they are said to be the user's.
class Surface {
 public:
  static constexpr Space space{Domain::box, 3};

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

  /// No piece is much longer than the spacing of so many points.
  Surface(Mesh mesh, std::int64_t points);

  /// In the user's units.
  const Mesh& mesh() const { return mesh_; }
  const Region& cube() const { return cube_; }
  double area() const { return area_; }
  /// d_max.
  double packing_distance(std::int64_t n) const {
    return std::sqrt(2 * area_ / (std::sqrt(3.0) * static_cast<double>(n)));
  }
  std::span<const Piece> pieces() const { return pieces_; }

  Triangle triangle(std::size_t face) const;
  SurfacePoint nearest(const Position& place) const;
  SurfacePoint nearest_to_user(const double* coordinates) const;
  Position place_of(const SurfacePoint& point) const { return triangle(point.face).at(point.barycentric); }
  /// The index of the piece whose centre is nearest.
  std::size_t piece_near(const Position& place) const;

  /// The most memory taken for each piece. Thin triangles have more pieces than their area needs.
  static constexpr double bytes_per_piece = 170;
  /// About how many it would have.
  static double count_pieces(const Mesh& mesh, std::int64_t points);

 private:
  void cut(std::int32_t face, double size);
  void cut_from_apex(std::int32_t face, const Triangle& part, double size);
  void sort_pieces();

  Mesh mesh_;
  Region cube_;
  Units units_;
  double area_ = 0;
  std::vector<Piece> pieces_;
  double reach_ = 0;  ///< From the centre of any piece to its farthest corner.
  std::optional<KdTree> centres_;
};

}  // namespace bluecap
