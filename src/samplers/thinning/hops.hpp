#pragma once

#include "base/partition.hpp"
#include "samplers/thinning/cloud_cells.hpp"

namespace bluecap {

/// Makes the weights of the sites' Voronoi cells more equal, by some rounds of Lloyd's method in which a site
/// hops from probe to probe. `rounds` are the next few of `all_rounds`. With a guarantee, the first of them
/// weighs the probes by the space that they stand for.
void hop_to_centroids(CloudCells& cells, Range rounds, std::int64_t all_rounds);

}  // namespace bluecap
