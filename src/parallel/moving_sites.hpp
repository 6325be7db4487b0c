#pragma once

#include <functional>
#include <memory>

#include "geometry/voronoi.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// A 2D set on a team, whose Voronoi cells are wanted after each of many moves. The cells are the same to the
/// bit on any ranks. All but owned() is collective.
class MovingSites {
 public:
  /// The ranks give their even shares of the set.
  static std::unique_ptr<MovingSites> of(const Team& team, const PointSet& share);
  /// The most memory that `count` sites take on one of `ranks` ranks.
  static double bytes(std::int64_t count, int ranks);

  virtual ~MovingSites() = default;

  virtual std::span<const KdTree::Entry> owned() const = 0;
  /// Calls `use(i, cell)` for each owned()[i], from any thread. The observer can cancel it.
  virtual void for_each_cell(Observer& observer,
                             const std::function<void(std::int64_t, const VoronoiCell&)>& use) = 0;
  /// Gives each owned site a new place in the domain.
  virtual void move(std::span<const Position> places) = 0;
  /// This rank's even share of the set, in the set's order.
  virtual PointSet share() const = 0;
};

}  // namespace bluecap
