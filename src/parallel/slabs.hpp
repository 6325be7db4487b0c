#pragma once

#include <span>

#include "geometry/geometry.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Copies points of a torus to the slabs, across its first axis, that they lie in or within a halo of; and
/// sums for each point what its copies get there. The ranks have consecutive slabs. A slab's copies are in
/// the order of the set, so nothing depends on the ranks. Plan once, and use it for any number of positions.
class Slabs {
 public:
  /// The halo is no wider than the period.
  Slabs(Team team, int dim, double period, std::int64_t count, double halo);

  std::int64_t count() const { return count_; }
  /// This rank's.
  Range own() const { return team_.share(count_); }
  double halo() const { return halo_; }
  double width() const { return period_ / static_cast<double>(count_); }

  /// The ranks give consecutive stretches of the set. Their first coordinates are in [0, period]. Collective.
  void distribute(std::span<const double> coordinates);

  /// The coordinates of the copies in one of this rank's slabs. A copy that lies across the seam is shifted
  /// by the period, to beside the slab.
  std::span<const double> copies(std::int64_t slab) const {
    return in_slab(std::span<const double>(team_.size() == 1 ? sent_ : held_), slab);
  }
  /// Room for a vector for each of those.
  std::span<double> vectors(std::int64_t slab) { return in_slab(std::span(held_vectors_), slab); }

  /// Gives each point the sum of its copies' vectors. Collective.
  void collect(std::span<double> sums);

 private:
  template <class T>
  std::span<T> in_slab(std::span<T> all, std::int64_t slab) const {
    const std::int64_t* const start = &held_starts_[slab - own().first];
    return all.subspan(start[0] * dim_, (start[1] - start[0]) * dim_);
  }

  void sort_copies(std::span<const double> coordinates);
  void send_copies();
  void return_vectors();

  Team team_;
  int dim_;
  double period_;
  std::int64_t count_;
  double halo_;

  // As a source: the copies of this rank's points, by slab and then by block of points.
  std::int64_t blocks_ = 0;
  std::vector<std::int64_t> starts_;   ///< Of each slab's copies from each block, and then the end.
  std::vector<std::int32_t> sources_;  ///< Each copy's point, counted in its block.
  std::vector<double> sent_;
  std::vector<double> returned_;

  // As an owner of slabs.
  std::map<int, std::vector<std::int64_t>> counts_from_;  ///< Of each rank's copies in each slab.
  std::vector<std::int64_t> held_starts_;
  std::vector<double> held_;
  std::vector<double> held_vectors_;
};

}  // namespace bluecap
