#pragma once

#include <span>

#include "parallel/ensemble.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Whether each rank measures sets of its own. With fewer sets than ranks, all work on each set.
inline bool sets_are_dealt(const Team& team, const Shape& shape) { return shape.sets >= team.size(); }

/// The sets that a rank must hold to measure an ensemble.
inline Range sets_to_hold(const Team& team, const Shape& shape) {
  return sets_are_dealt(team, shape) ? team.share(shape.sets) : Range{0, shape.sets};
}

/// An ensemble, as one rank holds it to measure it.
struct HeldSets {
  Team team;
  Shape shape;
  std::span<const PointSet> sets;  ///< Those of sets_to_hold().

  /// The ranks that work on each of them.
  Team crew() const { return sets_are_dealt(team, shape) ? Team() : team; }
};

}  // namespace bluecap
