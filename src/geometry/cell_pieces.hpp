#pragma once

#include <bluecap/inside.hpp>

#include "geometry/facet.hpp"
#include "geometry/voronoi.hpp"

/// A 2D cell comes in pieces, because a seam, the date line or the equator may cut it. The pieces run
/// anticlockwise, and are in the user's units.
namespace bluecap {

/// Returns a distance that covers the rounding errors of the coordinates in a region.
double rounding_in(const Region& region);

/// Cuts out a point's `cell`, and returns its pieces in the region of the tree's box or torus. The tree's
/// points are distinct.
std::vector<Facet> pieces_in_rectangle(const KdTree& tree, const KdTree::Entry& site, const Region& region,
                                       VoronoiCell& cell);

/// Cuts out cells on the globe, in longitudes and latitudes.
class GlobeCells {
 public:
  /// The pieces will cover these bounds, which are in degrees.
  explicit GlobeCells(const Region& bounds);

  /// The tree holds distinct unit vectors. A cell's sides are great circles, so they get as many corners as
  /// they need to look straight on the globe.
  std::vector<Facet> pieces(const KdTree& tree, const KdTree::Entry& site) const;

 private:
  /// A tile lies between two meridians, and within one hemisphere.
  struct Tile {
    Facet corners;
    double west;
    double east;

    Position in_degrees(const Position& direction) const;
    void add_arc(const Position& from, const Position& to, const Corner& start, double tolerance, int depth,
                 Facet& piece) const;
  };

  std::vector<Tile> tiles_;
  double rounding_;
};

/// Returns the area of polygons that do not overlap, with outlines that run anticlockwise and holes that run
/// clockwise. For degrees it is in square metres.
double area_of(const Polygons& polygons);

}  // namespace bluecap
