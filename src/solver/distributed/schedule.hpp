#pragma once

#include "base/random.hpp"
#include "parallel/state.hpp"
#include "solver/distributed/migration.hpp"
#include "solver/distributed/neighbours.hpp"
#include "solver/distributed/repulsion.hpp"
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
  /// Searches for neighbours. If a stop is requested it throws Cancelled, and has changed only the cells'
  /// bounds. If it `repels`, overshooting sites also feel a Repulsion.
  Schedule(Tessellation& tessellation, BoundingRule bounding, Rules rules, StopRequest& stop,
           bool repels = false);
  /// Goes on from what save() wrote, on any ranks. The tessellation must be restored first.
  Schedule(Tessellation& tessellation, StateReader& state);
  Schedule(const Schedule&) = delete;
  Schedule& operator=(const Schedule&) = delete;
  ~Schedule();

  using Work = std::function<Tally(CellGraph&, const Workspace&)>;

  /// Starts an iteration: runs `work` on the graph of every tile, and then on those of each seam round.
  /// If a stop is requested it throws Cancelled between two graphs, and the next call finishes that
  /// iteration.
  Tally exchange(StopRequest& stop, const Work& work = exchange_samples);

  /// Moves the sites of the active cells. For Motion::perturb, `random` gives each site a direction of its
  /// own, which is the same in every call.
  Tally move_sites(Motion motion, Overshoot overshoot = {}, const Random& random = {0, 0});

  /// Goes on with swaps alone.
  void stop_rotations();

  /// Marks the tiles in which nothing has changed. The rules must be exact, and an iteration must have run.
  void mark_tiles_at_rest();

  /// The iterations that have been started.
  int iterations_begun() const { return iteration_; }

  /// Only after an exchange() that was interrupted.
  void save(StateWriter& state) const;
  static bool is_in(const StateReader& state);

 private:
  struct SeamRound {
    std::vector<Transfer> plan;
    Migration migration;
    std::vector<CellGraph> graphs;  ///< One for each group.
  };

  /// The other constructors delegate to this, so that the destructor runs if they throw.
  explicit Schedule(Tessellation& tessellation) : tessellation_(tessellation) {}

  std::span<CellGraph> graphs_of_pass() { return pass_ == 0 ? tile_graphs_ : rounds_[pass_ - 1].graphs; }
  Workspace workspace();
  /// The last iteration in which any of these cells is active.
  std::int32_t last_active(Range cells) const;

  Tessellation& tessellation_;
  Rules rules_;
  std::vector<CellGraph> tile_graphs_;
  std::vector<SeamRound> rounds_;
  std::optional<Repulsion> repulsion_;
  std::vector<std::int32_t> active_until_;
  std::int32_t iteration_ = 0;

  // How far the latest iteration has come.
  bool interrupted_ = false;
  std::size_t pass_ = 0;            ///< 0 within the tiles, and then one for each seam round.
  std::vector<std::int32_t> done_;  ///< For each graph of that pass.
  std::vector<Tally> tallies_;      ///< One for each tile.
};

/// Makes a migration plan for each of some rounds, so that the two cells of every `open` edge have the same
/// temporary owner in one of them. In a round a cell has one owner at most, so the owners work independently.
/// The plans do not depend on the ranks. Collective.
std::vector<std::vector<Transfer>> plan_seam_rounds(const Tessellation& tessellation,
                                                    std::vector<SeamEdge> open, StopRequest& stop);

}  // namespace bluecap
