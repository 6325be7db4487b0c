#pragma once

#include <vector>

#include "solver/local/cell.hpp"

namespace bluecap {

/// Two cells, by their places in an array, the lower first.
struct CellPair {
  std::int32_t low;
  std::int32_t high;
};

/// Which exchanges a sweep tries.
struct Rules {
  bool rotations = true;  ///< Among three mutual neighbours, as well as swaps between two.
  bool exact = false;  ///< Settle near ties exactly, so that a sweep without exchanges proves there is none.
};

/// The cells that a sweep works on.
struct Workspace {
  std::span<Cell> cells;
  std::span<std::int32_t> awake_until;  ///< For each cell, the last iteration that must look at it.
  std::int32_t iteration = 0;
  SampleLayout layout;
  bool wraps = false;
  Rules rules;
};

/// One pass of Algorithm 1 over a group of neighbouring cells, in a fixed order.
struct Sweep {
  struct Edge {
    CellPair cells;
    /// The best gain, when last seen, of a sample that goes from low to high, and from high to low.
    std::array<float, 2> gain;
  };
  /// The edges ab, bc and ac of the cells a < b < c.
  struct Triangle {
    std::int32_t ab, bc, ac;
  };
  /// A cell, and the ends of its edges and triangles: those in which it is the highest.
  struct Member {
    std::int32_t cell, edges_end, triangles_end;
  };

  std::vector<Member> members;
  std::vector<Edge> edges;
  std::vector<Triangle> triangles;

  Sweep() = default;
  /// `pairs` are places in `cells`, sorted by high and then by low.
  Sweep(std::span<const std::int32_t> cells, std::span<const CellPair> pairs, bool rotations);

  /// Makes the exchanges that pay wherever a cell is awake, and wakes the cells that change.
  Tally run(const Workspace& workspace);
};

}  // namespace bluecap
