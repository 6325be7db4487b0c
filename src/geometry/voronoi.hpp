#pragma once

#include "geometry/kd_tree.hpp"

namespace bluecap {

struct Vector2 {
  double x = 0;
  double y = 0;
};

inline double dot(Vector2 a, Vector2 b) { return a.x * b.x + a.y * b.y; }
inline double cross(Vector2 a, Vector2 b) { return a.x * b.y - a.y * b.x; }

/// The integrals of 1, the offset from the site and its square over a cell, perhaps weighted by a density.
struct Moments {
  double mass = 0;
  Vector2 first;
  double second = 0;
};

/// The exact Voronoi cell of one point of a 2D set, in offsets from that point.
///
/// A cell is cut out alone, by the bisectors of the points nearby. Unlike a sweep over the whole set, that
/// spreads over threads and ranks, and needs no copies of the set for the torus.
class VoronoiCell {
 public:
  /// A corner, and the side that leaves it anticlockwise.
  struct Side {
    Vector2 corner;
    Vector2 neighbour;  ///< The point across the side. At a wall of the box it is (0, 0).

    bool is_wall() const { return neighbour.x == 0 && neighbour.y == 0; }
  };

  /// This is a point that has cut the cell.
  struct Cutter {
    Vector2 offset;
    std::size_t index;
  };

  /// Of several points in one place, the first has the cell and the others' are empty. Any `cutters` get a
  /// list that includes all its neighbours.
  void cut_out(const KdTree& tree, const KdTree::Entry& site, std::vector<Cutter>* cutters = nullptr);

  /// From the offsets of the points `near` the site, which must include all within reach().
  void cut_out(const Geometry& geometry, const Position& site, std::span<const Vector2> near);

  /// The same, as cut_again_in_order() would leave it, if the first `count` of those points are its
  /// neighbours in anticlockwise order, and it touches no wall. Otherwise it returns false.
  bool cut_out_between(const Geometry& geometry, const Position& site, std::span<const Vector2> near,
                       std::size_t count);

  /// Cuts off what is nearer to the point at this offset. Returns whether there was any.
  bool clip(Vector2 neighbour);

  /// A cell's rounding errors depend on the order in which its neighbours were met. After this they do not.
  void cut_again_in_order(const Geometry& geometry, const Position& site);

  const std::vector<Side>& sides() const { return sides_; }
  Moments moments() const;
  /// No point farther than this from the site could cut the cell.
  double reach() const { return sides_.empty() ? 0 : 2 * std::sqrt(radius2_); }

 private:
  void fill_domain(const Geometry& geometry, const Position& site);
  bool is_cut_by(Vector2 neighbour) const;
  /// Whether the side is longer than the rounding errors.
  bool is_long(std::size_t side) const;
  /// Makes the polygon that has one side for each of `neighbours`, if there is one.
  bool join(std::span<const Vector2> neighbours);

  std::vector<Side> sides_;
  std::vector<Side> scratch_;
  double radius2_ = 0;  ///< Of the farthest corner.
};

}  // namespace bluecap
