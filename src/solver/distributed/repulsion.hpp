#pragma once

#include "parallel/state.hpp"
#include "solver/distributed/neighbours.hpp"
#include "solver/local/motion.hpp"

namespace bluecap {

/// Springs between the centroids of neighbouring cells, which push apart the pairs that are too close.
///
/// A cell of few samples sticks: a slight pull of its centroid gains too little to exchange any sample. The
/// springs lead much the same way, but are many times as strong. A spring's length follows from the sizes of
/// its two cells, so they need no knowledge of the density. They last for one epoch.
class Repulsion {
 public:
  Repulsion(const Tessellation& tessellation, std::vector<SeamEdge> seams);
  /// Goes on from what save() wrote, on any ranks. Collective.
  Repulsion(const Tessellation& tessellation, StateReader& state);

  void save(StateWriter& state) const;
  static bool is_in(const StateReader& state);

  /// Makes each spring `length` times as long as the root mean square radius of its smaller cell.
  void fit_springs(float length);
  /// Notes where the centroids are, on this rank and beside it. Collective.
  void find_centroids();

  /// Returns the push on each cell of a tile: the vector sum of its springs' compressions, up to a limit. The
  /// order of the terms does not depend on the ranks.
  std::vector<Push> pushes(std::int64_t tile, const CellGraph& graph) const;

 private:
  void link_seams();

  const Tessellation& tessellation_;
  /// These hold a centroid and a spring's length for each of this rank's cells, and then for each ghost.
  std::vector<Ball> ends_;
  std::vector<SeamEdge> seams_;       ///< They are sorted by cell, and then by the other site.
  std::vector<std::int32_t> others_;  ///< For each of those, the index of the other site in ends_.
  std::map<int, std::vector<std::int32_t>> borders_;  ///< The cells that each other rank needs.
  Messages incoming_;
};

}  // namespace bluecap
