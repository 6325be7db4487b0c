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
  struct Face {
    HalfSpace side;  ///< Its normal has the length 1.
    Facet corners;
  };

  void add_face(const HalfSpace& side);
  void clip(const Position& neighbour);
  bool has_corner_near(const Box& box, const Position& origin) const;

  std::vector<Face> faces_;  ///< These are in offsets from the site. Only the first `count_` are in use.
  std::size_t count_ = 0;
  double radius2_ = 0;  ///< This is the square of the distance to the farthest corner.
  std::vector<Nearby> nearest_;
};

/// Returns what a point's cell on the unit sphere has in common with a tile, whose sides are great circles
/// and which lies within one octant. The tree's points are distinct.
Facet spherical_cell(const KdTree& tree, const KdTree::Entry& site, Facet tile);

/// Returns the area of a point's whole cell on the unit sphere.
double spherical_cell_area(const KdTree& tree, const KdTree::Entry& site);

}  // namespace bluecap
