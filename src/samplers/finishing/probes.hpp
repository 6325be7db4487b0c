#pragma once

#include "density/density.hpp"
#include "parallel/distributed_points.hpp"

namespace bluecap {

/// Stratified samples of a density, each of which pulls on the point that is nearest to it, by as much as
/// that point is beyond the probe's slack. With no slack, the mean pull leads to the centroid of the point's
/// Voronoi cell, as in Lloyd's method. With one, only bare places pull.
class Probes {
 public:
  /// A probe is kept if its nearest point lies in this range of distances from it.
  struct Band {
    double slack;
    double farthest;
    double weight = 1;
  };

  Probes() = default;

  /// For the owned points that `are_pulled`. The halo must cover twice the `reach` within which a probe looks
  /// for points. Another `round` gives other probes. Collective.
  Probes(const DistributedPoints& points, const Density& density, std::span<const char> are_pulled,
         double reach, std::int64_t round, Observer& observer,
         const std::function<Band(const Position&)>& band_at);

  /// On the owned point `point`, which is the tree's `entry`, now that the entries are at `places`.
  Position pull_on(std::int64_t point, std::int64_t entry, std::span<const Position> places,
                   const Geometry& geometry) const;

  /// Points move little in a round, so a probe chooses among those that were nearest at its start.
  static constexpr std::size_t candidates = 3;

  struct Probe {
    std::int64_t index;  ///< Along the density's curve.
    Position place;
    double slack;
    float weight;
    std::array<std::int32_t, candidates> near;  ///< Entries of the tree. The last may be repeated.
  };

  /// Those that were kept, and have one of this rank's pulled points among their candidates.
  std::span<const Probe> all() const { return probes_; }

 private:
  std::vector<Probe> probes_;
  std::vector<std::int64_t> starts_;  ///< Into `lists_`, for each owned point.
  std::vector<std::int64_t> lists_;   ///< The probes that have a point among their candidates, in order.
};

}  // namespace bluecap
