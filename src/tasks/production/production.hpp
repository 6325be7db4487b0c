#pragma once

#include "base/stopwatch.hpp"
#include "tasks/production/checkpoint.hpp"
#include "tasks/task.hpp"

namespace bluecap {

/// What generate, stipple and envmap share: makes the sets of a recipe, with checkpoints, and writes them.
class Production {
 public:
  /// A set's start: this rank's even share of it, over a team that makes it.
  using Start = std::function<SetMaker::Share(const Team&, std::int64_t set)>;

  Recipe recipe;
  std::int64_t sets = 1;
  Start start;                                       ///< May be empty.
  std::function<void(const SetMaker&)> on_finished;  ///< May be empty.

  /// Those of the recipe but its method, and of the checkpoint.
  Parameters parameters();

  Demand demand(const Space& space, int ranks) const;

  /// Refuses what cannot be made, before any density is loaded. Collective, like the rest.
  void check(const Team& team, const Files& files, const Space& space, bool uniform) const;

  /// `command` and `all`, the task's parameters, tell this run's checkpoint from others'. Throws Stopped
  /// once a signal's checkpoint is written.
  void make(const Team& team, const Density& density, const std::string& command, const Parameters& all,
            Observer& observer);

  const Ensemble& ensemble() const { return results_.ensemble; }

  /// Writes a point file. An HDF5 file gets the parameters, the history and what `more` adds.
  void write(const Team& team, const std::string& name,
             const std::function<void(hdf5::Writer&)>& more = {}) const;

  /// Once all the outputs are written: removes the checkpoint, and returns the keys of --json.
  Record finish(const Team& team) const;

 private:
  bool deals_sets(int ranks) const;
  SetMaker begin(const Team& group, const Density& density, std::int64_t set) const;
  void make_sets(const Team& group, const Density& density, Range wanted, Range share,
                 std::optional<SetMaker> maker, Observer& observer);
  void keep(const Team& group, const SetMaker& maker, std::int64_t set, Range share);
  void consider_saving(const Team& team, const SetMaker* maker);

  std::string checkpoint_path_;
  double checkpoint_every_ = 600;
  std::optional<Checkpoint> checkpoint_;
  Stopwatch since_start_;
  Stopwatch since_saved_;
  Results results_;
  Record attributes_;
  bool resumed_ = false;
  std::int64_t scans_ = 0;
};

}  // namespace bluecap
