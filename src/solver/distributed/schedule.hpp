#pragma once

#include "base/random.hpp"
#include "solver/distributed/seams.hpp"
#include "solver/local/motion.hpp"

namespace bluecap {

/// The order of the exchanges during one epoch: first within each tile, and then in rounds along the seams
/// between tiles. In a round, a cell whose temporary owner is on another rank migrates there and back, if it
/// has changed.
///
/// A schedule starts with every cell active, and depends on nothing but the tessellation, which is therefore
/// all that must be saved between epochs. All operations are collective, and return this rank's tallies.
class Schedule {
 public:
  Schedule(Tessellation& tessellation, BoundingRule bounding, Rules rules);
  Schedule(const Schedule&) = delete;
  Schedule& operator=(const Schedule&) = delete;
  ~Schedule();

  using Work = std::function<Tally(CellGraph&, const Workspace&)>;

  /// Starts an iteration: runs `work` on the graph of every tile, and then on those of each seam round.
  Tally exchange(const Work& work = exchange_samples);

  /// Moves the sites of the active cells. For Motion::perturb, `random` gives each site a direction of its
  /// own, which is the same in every call.
  Tally move_sites(Motion motion, const Random& random = {0, 0});

  /// Marks the tiles in which nothing has changed. The rules must be exact, and an iteration must have run.
  void mark_tiles_at_rest();

 private:
  struct SeamRound {
    Migration migration;
    std::vector<CellGraph> graphs;  ///< One for each group.
  };

  /// The last iteration in which any of these cells is active.
  std::int32_t last_active(Range cells) const;

  Tessellation& tessellation_;
  Rules rules_;
  std::vector<CellGraph> tile_graphs_;
  std::vector<SeamRound> rounds_;
  std::vector<std::int32_t> active_until_;
  std::int32_t iteration_ = 0;
};

}  // namespace bluecap
