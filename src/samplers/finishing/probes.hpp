#pragma once

#include "density/density.hpp"
#include "parallel/distributed_points.hpp"
#include "samplers/finishing/kernel_sums.hpp"

namespace bluecap {

/// Some consecutive probes of a density. The density's curve is cut into stretches of equal mass, and a probe
/// is the centroid of one.
struct ProbeBlock {
  Position centre;  ///< This is the centre of the box round the probes.
  std::array<float, 3> half_sides;
  std::int32_t count;  ///< A block ends early where the curve jumps. Its last probe then fills the rest.
  std::int64_t first;  ///< This is the number of its first probe.
  std::array<PerProbe<float>, 3> offsets;  ///< These lead from the centre to the probes, by axis.
  PerProbe<float> spacings;                ///< These are the local d_max that the density's values give.

  Position place(int probe) const {
    return advanced(centre, {offsets[0][probe], offsets[1][probe], offsets[2][probe]});
  }
  Position half_diagonal() const { return {half_sides[0], half_sides[1], half_sides[2]}; }
  double radius() const { return length(half_diagonal()); }
};

struct ProbeSet {
  /// The count is rounded up to whole blocks.
  ProbeSet(double probes, int samples_each, double mean_spacing, std::int64_t round);

  std::int64_t count;
  int samples;     ///< Each centroid is found from so many samples.
  double spacing;  ///< This is the mean d_max of the points.
  double start;    ///< The first stretch starts at this mass, which differs from round to round.
};

/// Returns this rank's share of the probes, which is `team.share(set.count / probes_per_block)` in whole
/// blocks. Collective.
std::vector<ProbeBlock> make_probes(const Team& team, const Density& density, const ProbeSet& set,
                                    Observer& observer);

/// Takes each rank's share of the blocks, and returns all that may have a probe in the points' halo, in the
/// order of the curve. Collective.
std::vector<ProbeBlock> probes_near(const DistributedPoints& points, std::vector<ProbeBlock> share);

}  // namespace bluecap
