#pragma once

#include "samplers/finishing/probes.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

/// Returns the shift that takes a place about `margin` away from the walls near it, or to the middle between
/// two.
Position off_walls(const Density& density, const Position& place, double margin);

/// Whether a place of a 2D domain is on a stroke that is thinner than the local d_max. `spacing` is the mean
/// one.
bool is_on_stroke(const Density& density, const Position& place, double spacing);

/// The barest places are at walls and tips, where no centroid lies. So each probe that is nearly `gap` local
/// d_max from every point climbs a little way from its nearest ones. A probe that must not count as bare gets
/// an endless spacing. Collective.
void seek_bare_places(const Problem& problem, const DistributedPoints& points, double gap,
                      std::span<ProbeBlock> blocks, Observer& observer);

/// Kept points can fence in a hole, or more points than there is room for, and no small step mends that. This
/// takes the most crowded free points to the barest probes, while that gives them more room. It changes this
/// rank's `share` of the set, and returns whether any point has moved. Collective.
bool relocate(const Problem& problem, const DistributedPoints& points, std::span<const ProbeBlock> blocks,
              double wall_margin, Share& share);

}  // namespace bluecap
