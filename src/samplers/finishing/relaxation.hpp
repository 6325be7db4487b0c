#pragma once

#include <unordered_map>

#include "samplers/finishing/capacities.hpp"
#include "samplers/finishing/probes.hpp"

namespace bluecap {

/// Of the pairs that are closer than a least distance.
struct Overlaps {
  std::int64_t pairs = 0;
  double energy = 0;  ///< The sum of their squared shortfalls, over the squared distance.
  double least = 0;   ///< The distance of the closest, if there is one.
};

/// What one point does in a round.
struct Aim {
  double leash = 0;  ///< It stays this near to where it began.
  double largest_core = HUGE_VAL;
  double margin = 0;  ///< It keeps this far from the walls, where the domain is wide enough.
  /// Two of its neighbours, by their places in its list, between which it keeps to the middle.
  std::optional<std::array<std::size_t, 2>> between = {};
};

/// The shift that takes a place about `margin` away from the walls near it, or to the middle between two.
Position off_walls(const Density& density, const Position& place, double margin);

/// Some steps in which each free point is pushed by the neighbours that are within its core, pulled by the
/// probes of its cell, and drawn towards neighbours whose cells are larger. Points stay on the domain, where
/// the density is not zero. All is collective.
class Relaxation {
 public:
  /// `is_free` is for the owned points. All four must outlive this.
  Relaxation(const Density& density, const DistributedPoints& points, std::span<const char> is_free,
             const NeighbourLists& lists);

  /// A pair pushes while it is closer than the lesser of its points' cores.
  void set_cores(const std::function<double(const Position&)>& core_at);
  /// `aim_at` is given a free point's number among the owned ones, and the displacements to its neighbours,
  /// the nearest first.
  void set_aims(Observer& observer,
                const std::function<Aim(std::int64_t, std::span<const Position>)>& aim_at);
  void add_probes(Probes probes) { probes_.push_back(std::move(probes)); }
  void set_capacities(Capacities capacities) {
    capacities_ = std::move(capacities);
    balances_ = true;
  }

  /// Returns whether any point has moved.
  bool run(Observer& observer);

  /// Pairs of the set's first `held` points do not count.
  Overlaps overlaps(double distance, std::int64_t held) const;

  /// This rank's even share of the set, in the set's order.
  std::vector<Position> share() const;

 private:
  /// How strongly points are pulled, and drawn towards larger cells, in one step.
  struct Gains {
    double pull;
    double balance;
  };

  // In these, `point` counts the owned points.
  Position way_to(std::int32_t entry, std::int64_t point) const;
  Position push_on(std::int64_t point) const;
  Position pull_on(std::int64_t point) const;
  double excess_of(std::int64_t point) const;
  Position balance_on(std::int64_t point) const;
  std::optional<Position> moved_by(std::int64_t point, Position shift) const;
  bool is_at_rest(std::int64_t point) const;

  void update_excesses(Observer& observer);
  /// Returns whether any point of the set has moved.
  bool step(Gains gains, Observer& observer);

  /// Gives `store(entry, value)` the values that `find(point)` has for some of the owned points, and those
  /// that their owners have for the ghosts. Returns whether this rank found any.
  template <class T, class Find, class Store>
  bool update(Observer& observer, const Find& find, const Store& store) const;

  const Density& density_;
  const DistributedPoints& points_;
  std::span<const char> is_free_;
  std::span<const KdTree::Entry> entries_;  ///< The owned points and the ghosts, as they were at the start.
  std::int64_t first_owned_;                ///< Among those.
  std::unordered_map<std::int64_t, std::int32_t> ghosts_;  ///< Their entries, by their indices in the set.
  const NeighbourLists& lists_;
  Capacities capacities_;
  bool balances_ = false;
  std::vector<Aim> aims_;
  std::vector<Probes> probes_;
  // These are for each entry.
  std::vector<double> cores_;
  std::vector<Position> places_;
  std::vector<double> excesses_;  ///< Of the cells' capacities, over the mean; 0 where they are not known.
  std::vector<char> moved_;       ///< In the last step.
};

}  // namespace bluecap
