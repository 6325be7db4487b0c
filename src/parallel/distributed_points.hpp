#pragma once

#include <optional>

#include "geometry/kd_tree.hpp"
#include "parallel/sort.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// A point set that is spread over a team by place. Each rank owns the points of a compact subdomain, and has
/// ghosts: copies of the other ranks' points in a halo round it. Constructing, moving and share() are
/// collective.
class DistributedPoints {
 public:
  using Entry = KdTree::Entry;

  /// The ranks give consecutive stretches of the set. `halo` is the width of the halo.
  DistributedPoints(const Team& team, const PointSet& share, double halo);

  /// Takes some consecutive points of the `whole` set, and numbers them from 0. They keep their owners, and
  /// have a halo of their own.
  DistributedPoints(const DistributedPoints& whole, Range part, double halo);

  const Team& team() const { return team_; }
  const Geometry& geometry() const { return tree_.geometry(); }
  /// Of the whole set.
  std::int64_t size() const { return size_; }

  /// Over the owned points and the ghosts. It stores the ghosts of lower ranks before the owned points, and
  /// those of higher ranks after them.
  const KdTree& tree() const { return tree_; }
  /// In an order that keeps neighbours close.
  std::span<const Entry> owned() const { return tree_.entries(); }

  double halo() const { return halo_; }
  /// Whether the tree has every point within this distance of any owned one.
  bool covers(double distance) const { return distance <= halo_ || team_.size() == 1; }
  /// Whether a rank may own a point within `reach` of a place.
  bool is_near(int rank, const Position& place, double reach) const;
  /// The other ranks that may own a point within `reach` of a place.
  std::vector<int> ranks_near(const Position& place, double reach) const;

  /// Where the owned points start among all the tree's entries.
  std::int64_t first_owned() const { return owned().data() - tree_.all_entries().data(); }
  /// The place of one of the tree's entries among them all, and among the owned ones if it is that.
  std::int32_t entry_of(const Entry& entry) const {
    return static_cast<std::int32_t>(&entry - tree_.all_entries().data());
  }
  std::optional<std::int64_t> owned_point(const Entry& entry) const {
    const std::int64_t point = &entry - owned().data();
    return point >= 0 && point < std::ssize(owned()) ? std::optional(point) : std::nullopt;
  }

  /// Gives each owned point a new place in the domain. Points that have left the subdomain migrate to their
  /// new owners, and the ghosts are renewed.
  void move(std::span<const Position> places);

  /// This rank's even share of the set, in the set's order.
  PointSet share() const;

 private:
  std::vector<Entry> partition(std::vector<Entry> entries);
  std::vector<Entry> migrate(std::vector<Entry> entries) const;
  void exchange_ghosts(std::vector<Entry> owned);

  Team team_;
  std::int64_t size_;
  double halo_;
  std::vector<Box> subdomains_;  ///< Of each rank, as last partitioned. They decide where a point migrates.
  std::vector<Box> boxes_;       ///< Round each rank's points as they are now.
  KdTree tree_;
};

}  // namespace bluecap
