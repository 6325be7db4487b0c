#pragma once

#include <functional>
#include <limits>

#include "geometry/voronoi.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// One rank's compact part of a point set, and the other ranks' points within a margin of it. The parts are
/// equal, and stand in columns.
class Patch {
 public:
  using Entry = KdTree::Entry;

  /// The ranks give consecutive stretches of the set. Collective.
  Patch(Team team, const PointSet& share, double margin);

  /// Its own entries are this rank's part. The lower ranks' points lie before them, and the higher ranks'
  /// after.
  const KdTree& tree() const { return tree_; }

  /// Whether the tree has every point within this distance of its own.
  bool covers(double distance) const { return distance <= margin_ || team_.size() == 1; }

  /// A point, and how far from it others could matter.
  struct Question {
    Entry entry;
    double reach;
  };
  /// What the other ranks' points are to it.
  struct Answer {
    double nearest = std::numeric_limits<double>::infinity();
    std::vector<Vector2> neighbours;  ///< In 2D: the offsets of those that may cut its Voronoi cell.
  };
  /// For points beside a void, which the margin does not cover. Collective.
  void ask(std::span<const Question> questions,
           const std::function<void(const Entry&, const Answer&)>& use) const;

 private:
  Messages answer(const Messages& questions) const;

  Team team_;
  double margin_;
  std::vector<Box> boxes_;  ///< Of each rank's part.
  KdTree tree_;
};

}  // namespace bluecap
