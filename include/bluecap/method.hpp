#pragma once

namespace bluecap {

enum class Method {
  ccvt,      ///< Capacity-constrained, after Balzer, Schlömer and Deussen (2009).
  lloyd,     ///< Lloyd's method on exact Voronoi cells.
  random,    ///< Independent points: white noise.
  grid,      ///< The centres of a square grid.
  hex,       ///< A hexagonal lattice.
  jittered,  ///< One random point in each cell of a square grid.
  rank1,     ///< The rank-1 lattice whose points are farthest apart.
  halton,
  sobol,
  darts,     ///< Dart throwing: a Poisson-disk set.
  stealthy,  ///< No power below a cutoff, and a least distance.
};

/// The exchanges of samples that ccvt tries.
enum class Moves {
  cycles,  ///< Swaps between two sites, and rotations among three.
  pairs,   ///< Swaps alone, as in the paper.
};

}  // namespace bluecap
