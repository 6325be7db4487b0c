#pragma once

#include <functional>

#include "base/observer.hpp"
#include "geometry/ensemble.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// How many of `ranks` work on each set: one, unless there are too few sets to go round.
inline int group_size(const Shape& shape, int ranks) { return shape.sets >= ranks ? 1 : ranks; }

/// An ensemble to be measured. A rank holds only its share of the set at work.
struct Sets {
  Team team;
  Shape shape;
  /// The coordinates of a stretch of the points of all sets, in the space's units. It may throw on one rank
  /// alone.
  std::function<std::vector<double>(Range)> read;

  /// The ranks that work on each set.
  Team group() const { return group_size(shape, team.size()) == 1 ? Team() : team; }

  /// This rank's even share of the first set. Collective.
  PointSet share_of_first() const;

  /// Calls `use` with this rank's even share of each of its group's sets. Collective.
  void for_each(Observer& observer, std::string_view stage, const std::function<void(PointSet&)>& use) const;
};

}  // namespace bluecap
