#pragma once

#include "parallel/ghost_links.hpp"
#include "parallel/lists.hpp"
#include "samplers/finishing/forces.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// No force takes the local d_max for more than this many mean ones, so that the halo is bounded. Where the
/// density is lower than that allows, little moves.
inline constexpr double widest_spacing = 3;

/// Returns the local d_max in which cores and margins are measured. `spacing` is the mean one.
inline double core_spacing(const Density& density, const Position& place, double spacing) {
  return std::min(density.relative_spacing(place), 2.0) * spacing;
}

/// This describes the pairs that are closer than a least distance.
struct ClosePairs {
  std::int64_t count = 0;
  double overlap = 0;       ///< This is the sum of their squared shortfalls, over the squared distance.
  double alpha = HUGE_VAL;  ///< This is the distance of the closest pair, over d_max.
};

/// The forces between the close pairs of a set. Constructing is collective.
class Cores {
 public:
  /// Returns how far a point looks for its neighbours. The halo must cover that.
  static double reach(const Problem& problem, const Forces& forces);

  /// `ranges` says how far each owned point may move. This shortens them until its lists hold for the whole
  /// round. A point that is to stay where it is gets 0.
  Cores(const Problem& problem, const DistributedPoints& points, const GhostLinks& ghosts,
        const Forces& forces, std::span<float> ranges, Observer& observer);

  /// Returns how far an owned point is pushed, when the entries of the points' tree are at these places.
  Position push_on(std::int64_t point, std::span<const Position> places) const;
  /// Collective.
  ClosePairs close_pairs(std::span<const Position> places) const;

 private:
  bool is_kept(std::int64_t entry) const { return std::cmp_less(entries_[entry].index, kept_); }
  float find_neighbours(std::int64_t point, double most_range, std::vector<std::int32_t>& list);

  const Density& density_;
  const DistributedPoints& points_;
  Forces forces_;
  std::int64_t kept_;
  double spacing_;   ///< This is the mean d_max.
  double distance_;  ///< This is the least distance, or 0.
  double reach_;
  std::span<const KdTree::Entry> entries_;  ///< These are the owned points and the ghosts, at the start.
  std::vector<double> radii_;               ///< There is one for each entry.
  std::vector<float> limits_;               ///< An owned point is pushed by no point beyond this.
  Lists neighbours_;
};

}  // namespace bluecap
