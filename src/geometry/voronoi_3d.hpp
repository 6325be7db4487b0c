#pragma once

#include "geometry/facet.hpp"
#include "geometry/kd_tree.hpp"

/// These are the exact Voronoi cells of points with three coordinates. Like a VoronoiCell, each is cut out
/// alone.
namespace bluecap {

/// Finds cells in a box or a torus. One object serves many cells in turn, on one thread.
class SolidCell {
 public:
  /// Returns the volume of a point's cell, or in 1D its length. Points in one place share their cell equally.
  double measure(const KdTree& tree, const KdTree::Entry& site);

 private:
  /// The cell is a list of edges, in offsets from the site. Their ends are copies to the bit, so the cell
  /// stays closed whatever the rounding errors are.
  struct Edge {
    Position from;
    Position to;
    std::int32_t left;  ///< The edge runs anticlockwise round this face, as seen from outside.
    std::int32_t right;
  };
  /// Here the outline of one face leaves a half-space, and that of another enters it.
  struct Cut {
    Position place;
    std::int32_t leaving;
    std::int32_t entering;
  };

  void fill_box(const Box& box);
  void clip(const Position& neighbour);
  bool has_corner_near(const Box& box, const Position& origin) const;

  std::vector<Edge> edges_;
  std::vector<Position>
      feet_;            ///< For each face, this is the point of its plane that is nearest to the site.
  double radius2_ = 0;  ///< This is the square of the distance to the farthest corner.
  std::vector<Cut> cuts_;
  std::vector<Nearby> nearest_;
};

/// Unit vectors that are closer than this have no bisector to speak of. On the Earth it is 0.6 mm.
inline constexpr double least_angle = 1e-10;

/// Returns what a point's cell on the unit sphere has in common with a tile, whose sides are great circles
/// and which lies within one octant. The tree's points are at least that angle apart.
Facet spherical_cell(const KdTree& tree, const KdTree::Entry& site, Facet tile);

/// Returns the area of a point's whole cell on the unit sphere.
double spherical_cell_area(const KdTree& tree, const KdTree::Entry& site);

}  // namespace bluecap
