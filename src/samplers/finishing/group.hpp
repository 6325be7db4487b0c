#pragma once

#include "samplers/finishing/cores.hpp"
#include "samplers/finishing/mismatch.hpp"

namespace bluecap {

/// Some points that are to be even, with the forces on them in one round: a whole set, or one of its classes.
/// The operations that do not name a point are collective.
class Group {
 public:
  /// `distribute` spreads the problem's points over the ranks, with a halo of the width that it is given.
  Group(const Problem& problem, const Forces& forces, std::int64_t round,
        const std::function<DistributedPoints(double halo)>& distribute, Observer& observer);
  Group(const Group&) = delete;  // its forces refer to its points
  Group& operator=(const Group&) = delete;

  const Density& density() const { return problem_.density; }
  /// Returns the points as they were at the start of the round.
  const DistributedPoints& points() const { return points_; }
  /// Returns the probes near this rank's points. prepare() uses them up.
  std::span<const ProbeBlock> probes() const { return probes_.blocks; }

  /// Makes the lists that the forces need. It may shorten the owned points' `ranges`, as Cores says.
  void prepare(std::span<float> ranges, Observer& observer);

  /// Returns where an owned point is now. After a change, call update_ghosts().
  Position& place(std::int64_t point) { return places_[points_.first_owned() + point]; }
  void update_ghosts() { ghosts_.update(std::span(places_)); }

  /// Lets the probes look at the points where they are now.
  void measure(Observer& observer) {
    if (mismatch_) mismatch_->measure(places_, observer);
  }
  /// Returns `shift` plus the shift that the forces give an owned point.
  Position add_shift(std::int64_t point, Position shift) const {
    if (cores_) shift = advanced(cores_->push_on(point, places_), shift);
    return mismatch_ ? advanced(shift, mismatch_->shift_of(point)) : shift;
  }

  /// Frees the forces, and returns the pairs that are still closer than the least distance.
  ClosePairs finish();

 private:
  struct Probes {
    std::vector<ProbeBlock> blocks;
    Mismatch::Scale scale;
    double halo;  ///< They need a halo of this width.
  };
  static Probes probes_for(const Problem& problem, const Forces& forces, std::int64_t round,
                           Observer& observer);

  Problem problem_;
  Forces forces_;
  Probes probes_;
  DistributedPoints points_;
  GhostLinks ghosts_;
  std::vector<Position> places_;  ///< There is one for each entry of the points' tree.
  std::optional<Mismatch> mismatch_;
  std::optional<Cores> cores_;
};

}  // namespace bluecap
