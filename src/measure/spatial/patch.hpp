#pragma once

#include "geometry/kd_tree.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// One rank's compact part of a point set. The ranks' parts are equal, and stand in columns. Collective.
class Patch {
 public:
  /// The ranks give consecutive stretches of the set.
  Patch(Team team, const PointSet& share);

  /// Its own points are the patch's, in the same order each time. It also has every point of the other ranks
  /// that is within `reach` of one in `around`.
  KdTree tree(std::span<const KdTree::Entry> around, double reach) const;

  std::span<const KdTree::Entry> entries() const { return entries_; }

 private:
  Team team_;
  Space space_;
  std::vector<KdTree::Entry> entries_;
};

}  // namespace bluecap
