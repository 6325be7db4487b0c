#pragma once

#include "solver/distributed/tessellation.hpp"
#include "solver/local/balls.hpp"

namespace bluecap {

/// One end of a pair of neighbours in different tiles. The rank at the other end knows of it too.
struct Contact {
  std::int32_t cell;   ///< This rank's.
  std::int32_t host;   ///< The one of the two tiles that should do their work.
  std::int64_t other;  ///< The site at the other end.
};

/// Which of a rank's cells may exchange with which.
struct Neighbours {
  std::vector<Sweep> tiles;    ///< The pairs within each tile.
  std::vector<Contact> seams;  ///< The pairs between tiles.
};

struct Region {
  Ball ball;
  int rank;
};

/// For each rank that has any `balls`, one round them all. Collective.
std::vector<Region> regions_of(const Team& team, std::span<const Ball> balls);

/// Surveys the cells. Pairs of cells that are both at rest are left out. Collective; a rank hears only of
/// those cells of other ranks that come near its own tiles.
Neighbours find_neighbours(Tessellation& tessellation, Margin margin, bool rotations);

/// The sweep over some cells of any tiles, given by their places in `cells`, once they are surveyed.
Sweep sweep_over(std::span<const std::int32_t> members, std::span<const Cell> cells, Margin margin, int dim,
                 bool rotations);

}  // namespace bluecap
