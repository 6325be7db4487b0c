#pragma once

#include "density/density.hpp"
#include "parallel/distributed_points.hpp"

namespace bluecap {

/// A probe is one of some stratified samples of a density, by which the finishing stage sees the cells.
struct ProbePlace {
  std::int64_t index;  ///< Along the density's curve.
  Position place;
};

struct ProbeSet {
  const Density& density;
  std::int64_t count;  ///< On all ranks.
  std::int64_t round;  ///< Another gives other places.
};

/// The probes `index_of(i)`, for each i in `own`.
std::vector<ProbePlace> place_probes(const ProbeSet& set, Range own,
                                     const std::function<std::int64_t(std::int64_t)>& index_of);

using VisitProbes = std::function<void(std::span<const ProbePlace>)>;

/// Each rank has `own` places, mostly in the order of a curve, of which `make` gives a stretch. Every one is
/// shown to all the ranks that own a point within `reach` of it, and perhaps to others. `visit` gets a run of
/// them, on any thread. Collective.
void visit_places(std::int64_t own, const std::function<std::vector<ProbePlace>(Range)>& make,
                  const DistributedPoints& points, double reach, Observer& observer,
                  const VisitProbes& visit);

/// The same for all the probes of a set.
void visit_probes(const ProbeSet& probes, const DistributedPoints& points, double reach, Observer& observer,
                  const std::function<void(std::span<const ProbePlace>)>& visit);

}  // namespace bluecap
