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
  glass,     ///< Gravity pulls on no point. For a 3D torus.
  kernel,    ///< The points' blurred sum matches the blurred density.
};

/// What follows the equilibrium of ccvt, or kernel matching.
enum class Finish {
  automatic,  ///< Points are evened out along thin strokes and at a mesh's edges.
  none,       ///< Nothing: ccvt's points are the centroids, projected onto the domain.
};

/// Where a point of ccvt stands in its cell.
enum class Place {
  centroid,
  random,  ///< Anywhere, so that every place of the domain has its chance: a stratified sample.
};

/// Of the points of a result.
enum class Order {
  none,
  tour,         ///< For a stipple: a short way for a pen, which never crosses itself.
  progressive,  ///< Every first so many points are even too.
};

/// The exchanges of samples that ccvt tries.
enum class Moves {
  cycles,  ///< Swaps between two sites, and rotations among three.
  pairs,   ///< Swaps alone, as in the paper.
};

/// Of a stipple's coordinates and radii: the picture's longer side, or those of StippleOptions::size.
enum class StippleUnits { picture, mm };

/// What each kept point stands for: an equal part of the cloud's extent, or an equal number of its points.
enum class ThinBy { space, count };

/// With which a zone plate is reconstructed.
enum class Filter { gaussian, mitchell, sinc };

}  // namespace bluecap
