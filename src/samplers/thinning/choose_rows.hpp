#pragma once

#include "base/observer.hpp"
#include "geometry/geometry.hpp"
#include "parallel/team.hpp"
#include "samplers/optimiser.hpp"
#include "samplers/thinning/cloud.hpp"

namespace bluecap {

/// The solver's sites on a cloud.
struct CloudSites {
  Share sites;
  double energy = 0;    ///< The mean squared distance from a sample to its site.
  bool is_even = true;  ///< Whether their spacing should be the same everywhere.
};

/// Chooses exactly `count` rows of the cloud. Each site takes the nearest point of its Voronoi cell, and the
/// finishing stage moves those of close pairs to others. Points whose `weights` are 0, and then copies, are
/// taken only if the others are too few. There may be no sites. The ranks get consecutive stretches of the
/// rows, in order. Collective.
std::vector<std::int64_t> snap_to_cloud(const Cloud& cloud, std::span<const std::int64_t> weights,
                                        const CloudSites& sites, std::int64_t count);

/// Rows of a cloud of which no two are closer than `distance`, while every row is within it of one of them: a
/// maximal independent set, by the method of Luby (1986). The ranks give consecutive stretches of the cloud,
/// in any units, and each gets the chosen rows of its own stretch. Collective.
std::vector<std::int64_t> covering_rows(const Team& team, PointSet share, double distance, std::uint64_t seed,
                                        Observer& observer);

}  // namespace bluecap
