#pragma once

#include "solver/distributed/tessellation.hpp"
#include "solver/local/balls.hpp"

namespace bluecap {

/// A pair of neighbours in different tiles, seen from one end. The rank at the other end holds the reverse.
struct SeamEdge {
  std::int32_t cell;   ///< The index of this rank's cell.
  std::int32_t owner;  ///< The one of the two tiles that should make the pair's exchanges.
  std::int64_t other;  ///< The site at the other end.
};

/// Which of a rank's cells may exchange with which.
struct Neighbours {
  std::vector<CellGraph> tiles;  ///< The pairs within each tile.
  std::vector<SeamEdge> seams;   ///< The pairs between tiles.
};

/// A ball that holds all the cells of a rank.
struct RankBounds {
  Ball ball;
  int rank;
};

/// For each rank that has any `balls`, a ball that encloses them all. Collective.
std::vector<RankBounds> gather_rank_bounds(const Team& team, std::span<const Ball> balls, const Frame& frame);

/// Computes the cells' bounds, and finds the pairs that overlap, except where both cells are at rest.
/// Collective; a rank receives only the bounds of those cells of other ranks that come near its own.
Neighbours find_neighbours(Tessellation& tessellation, BoundingRule bounding, bool rotations,
                           StopRequest& stop);

/// The graph of some cells of any tiles, given by their indices into `cells`. Their bounds must be up to
/// date.
CellGraph graph_of(std::span<const std::int32_t> members, std::span<const Cell> cells, BoundingRule bounding,
                   const Frame& frame, bool rotations, Tally& work);

}  // namespace bluecap
