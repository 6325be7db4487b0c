#pragma once

#include "geometry/geometry.hpp"

#include <span>

namespace bluecap {

/// Some kept points of a cloud, which are the *sites*, and the *probes* through which they see the cloud. A
/// probe is a point of the cloud that also stands for any others very close to it. Each site stands on a
/// probe.
struct CloudCells {
  // These are for each probe.
  std::vector<double> places = {};      ///< Three coordinates.
  std::vector<std::int32_t> rows = {};  ///< In the cloud.
  std::vector<float> slacks = {};   ///< How far those others are from it at most, as a part of `farthest`.
  std::vector<float> weights = {};  ///< How much of the cloud it stands for.
  std::vector<std::int32_t> owners = {};  ///< Its nearest site.

  std::vector<std::int32_t> sites = {};  ///< Their probes.
  // The guarantee, which holds at the start and after every move. Both are 0 if there is none.
  double closest = 0;   ///< No two sites are closer than this.
  double farthest = 0;  ///< No point of the cloud is farther than this from its nearest site.

  Position place_of(std::size_t probe) const {
    return {places[3 * probe], places[3 * probe + 1], places[3 * probe + 2]};
  }
};

/// The Voronoi cells of the sites, as lists of probes, with their neighbours.
class CellLists {
 public:
  /// In the guarantee's least distance: the lists have the neighbours that are this near. Without a guarantee
  /// they have the 20 nearest.
  static constexpr double reach = 2.4;

  explicit CellLists(CloudCells& cells);

  std::span<const std::int32_t> cell_of(std::size_t site) const {
    return std::span(members_).subspan(starts_[site], starts_[site + 1] - starts_[site]);
  }

  /// Asks the processor for the probes of a cell, which lie scattered in memory.
  void prefetch(std::size_t site) const {
    if (site >= places.size()) return;
    __builtin_prefetch(neighbours[site].data());
    for (const std::int32_t probe : cell_of(site)) __builtin_prefetch(&cells_.places[std::size_t{3} * probe]);
  }

  /// Gives each probe to the nearest among its owner and that one's neighbours.
  void reassign();

  /// Weighs each probe by the inverse of the probes' density round it, so that equal weights stand for
  /// equal lengths, areas or volumes, whatever the cloud's dimension. It needs a guarantee.
  void weigh_by_space();

  // These are for each site.
  std::vector<Position> places;
  std::vector<std::vector<std::int32_t>> neighbours;  ///< The nearest first, as they were at the start.
  std::vector<double> masses;

  std::vector<std::int32_t> seconds;  ///< The second nearest site of each probe, once they are reassigned.

 private:
  void list_probes();

  CloudCells& cells_;
  std::vector<std::int32_t> starts_;  ///< Of each site's cell, in `members_`.
  std::vector<std::int32_t> members_;
};

}  // namespace bluecap
