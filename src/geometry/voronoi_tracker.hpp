#pragma once

#include <mutex>
#include <optional>

#include "base/partition.hpp"
#include "geometry/voronoi.hpp"

namespace bluecap {

/// The Voronoi cells of a 2D set whose points move a little at a time.
///
/// Each point has a Verlet list: the points within some more than its cell's reach, its neighbours first. It
/// serves until the points have drifted too far, and most cells need only a check that their neighbours are
/// the same. A cell has the bits that the tree and VoronoiCell::cut_again_in_order would give it.
class VoronoiTracker {
 public:
  /// It gives the cells of the `tracked` points.
  VoronoiTracker(PointSet points, Range tracked);

  const PointSet& points() const { return points_; }
  /// Gives all the points new places.
  void move(std::vector<double> coordinates);

  /// Threads may call this at once for different points.
  void cut_out(std::int64_t point, VoronoiCell& cell);

 private:
  static constexpr int most_listed = 40;

  struct VerletList {
    double radius = 0;  ///< It has every point that was so near when it was made. With 0 there is no list.
    int count = 0;
    int neighbours = 0;  ///< The first so many were the cell's, anticlockwise.
    std::array<std::int32_t, most_listed> points{};
  };

  const KdTree& tree();
  VerletList list_near(const KdTree::Entry& site, double radius);
  bool cut_out_from(VerletList& list, const Position& site, VoronoiCell& cell) const;
  /// From `site` to the nearest image of a point, with the tree's rounding.
  Vector2 offset_to(std::int32_t point, const Position& site) const;
  double farthest_from(std::span<const double> earlier) const;

  PointSet points_;
  Geometry geometry_;
  Range tracked_;
  double most_drift_;

  std::vector<VerletList> lists_;
  std::vector<double> listed_places_;  ///< Where the points were when the lists were made.
  double drift_;                       ///< The farthest that one has come since.
  bool renewing_ = false;              ///< Whether cut_out makes new lists.

  std::mutex tree_lock_;
  std::optional<KdTree> tree_;  ///< Built when a cell first needs it after a move.
};

}  // namespace bluecap
