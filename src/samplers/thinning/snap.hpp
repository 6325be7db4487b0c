#pragma once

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

}  // namespace bluecap
