#pragma once

#include <bitset>

#include "parallel/lists.hpp"
#include "samplers/finishing/forces.hpp"
#include "samplers/finishing/probes.hpp"

namespace bluecap {

/// The forces that the probes of a density exert on a set: the mismatch, and the pull from bare places. Each
/// probe has a kernel, whose radius is fitted so that it should hold as many points as the others do, also at
/// a wall, on a stroke or where layers are close. Constructing and measuring are collective.
class Mismatch {
 public:
  struct Scale {
    double spacing;  ///< This is the mean d_max.
    double reach;    ///< No kernel is longer. The halo must cover two of these and a whole block.
  };

  /// The `blocks` are those near this rank's points. The set's first `kept` points do not move.
  Mismatch(const DistributedPoints& points, const Density& density, std::span<const ProbeBlock> blocks,
           const Forces& forces, Scale scale, std::int64_t kept, Observer& observer);

  /// Lets the probes look at the entries of the points' tree, which are now at these places.
  void measure(std::span<const Position> places, Observer& observer);
  /// Returns how far the probes would move an owned point.
  Position shift_of(std::int64_t point) const {
    return shift_by_probes(fixed_, places_[points_.first_owned() + point], vectors_,
                           blocks_of_points_.of(point));
  }

 private:
  struct Aims {
    PerProbe<float> sums;                     ///< These are what the free points' sums of φ should be.
    std::bitset<probes_per_block> is_smooth;  ///< These kernels may aim at the usual sum.
    int count;
    float growth;  ///< This is the mean of the kernels' fitted radii over the usual ones.
  };

  struct Gaps {
    PerProbe<float> widest;  ///< A probe is bare if no point is within this.
    PerProbe<float> kept2;   ///< These are the squared distances to the nearest kept points.
  };

  bool may_aim_at_usual_sum(const Position& place, double radius) const;
  bool place_kernels(const ProbeBlock& block, ProbeVectors& probes, Aims& aims) const;
  void fit_kernels(std::span<const ProbeBlock> blocks, Observer& observer);
  void allow_for_kept(std::int64_t kept, Observer& observer);

  const DistributedPoints& points_;
  const Density& density_;
  Forces forces_;
  Scale scale_;
  FixedPoint fixed_;
  double usual_sum_;                       ///< This is the sum of φ that a fitted kernel should have.
  std::vector<FixedPoint::Place> places_;  ///< There is one for each entry of the points' tree.
  // These have one element for each block.
  std::vector<ProbeVectors> vectors_;
  std::vector<Aims> aims_;
  std::vector<Gaps> gaps_;  ///< This is empty unless bare places pull.
  Lists points_of_blocks_;  ///< A block that reaches no owned point has none.
  Lists blocks_of_points_;
};

}  // namespace bluecap
