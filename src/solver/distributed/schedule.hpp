#pragma once

#include "base/random.hpp"
#include "solver/distributed/seams.hpp"
#include "solver/local/motion.hpp"

namespace bluecap {

/// The order of the exchanges for some iterations: the tiles, and then rounds along the seams between
/// them. A cell whose host is on another rank travels there and back, if it has changed.
///
/// It starts with every cell awake, and takes nothing but the tessellation from the schedule before it. So
/// that is the whole state between two schedules. All its operations are collective, and their tallies are
/// this rank's.
class Schedule {
 public:
  Schedule(Tessellation& tessellation, Margin margin, Rules rules);
  Schedule(const Schedule&) = delete;
  Schedule& operator=(const Schedule&) = delete;
  ~Schedule();

  using Work = std::function<Tally(Sweep&, const Workspace&)>;

  /// Starts an iteration: runs `work` on every group of neighbours.
  Tally exchange(const Work& work = &Sweep::run);

  /// Moves the sites. Each site's push is drawn from `random`, and is the same every time.
  Tally move_sites(Motion motion, const Random& random = {0, 0});

  /// After one iteration at least, by exact rules: marks the tiles in which nothing has changed.
  void put_still_tiles_to_rest();

 private:
  struct SeamRound {
    Gathering gathering;
    std::vector<Sweep> sweeps;  ///< One for each group.
  };

  std::int32_t last_awake(Range cells) const;

  Tessellation& tessellation_;
  Rules rules_;
  std::vector<Sweep> tile_sweeps_;
  std::vector<SeamRound> rounds_;
  std::vector<std::int32_t> awake_until_;
  std::int32_t iteration_ = 0;
};

}  // namespace bluecap
