#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap::operations {

struct HistoryRow {
  std::int64_t set;
  Iteration iteration;
};

/// Finished sets. The ranks hold consecutive stretches of the points, and of the history.
struct Results {
  Ensemble ensemble;
  std::vector<HistoryRow> history = {};
  std::vector<double> sums = {};  ///< Of one set: what SetHooks::sum_cells found for this rank's points.
  std::int64_t iterations = 0;    ///< The most of any set.
  bool converged = true;          ///< All of them.
  bool resumed = false;           ///< From a checkpoint.
  std::int64_t scans = 0;         ///< This rank's, in this process.
};

/// Where a run of several sets stands.
struct Standing {
  std::int64_t finished_sets = 0;
  std::int64_t iterations = 0;  ///< The most of those.
  bool converged = true;        ///< All of those.
  bool at_work = false;         ///< The next set has begun.
};

/// A place that keeps the state of one run. Operations are collective unless they say otherwise.
class Checkpoints {
 public:
  virtual ~Checkpoints() = default;

  /// Whether it is time for another.
  virtual bool is_due() const = 0;
  /// Replaces the last state by a new one, whole or not at all.
  virtual void save(const Standing& standing, const std::function<void(StateWriter&)>& write) = 0;
  /// Calls `read` if there is a state. Throws an InputError for one that is damaged or from another request.
  virtual void restore(const std::function<void(const Standing&, StateReader&)>& read) = 0;
  /// Forgets all that it keeps.
  virtual void remove() = 0;

  // Many small sets are each made by a part of the team. These serve once there is a state.

  /// A place of its own for a set while `makers` are at work on it. Collective over those.
  virtual std::unique_ptr<Checkpoints> for_set(const Team& makers, std::int64_t set) = 0;
  /// Keeps the record of a finished set at once. Not collective.
  virtual void log_set(std::span<const std::byte> record) = 0;
  /// Each whole record that was logged, on one rank.
  virtual std::vector<Bytes> logged_sets() = 0;
};

/// Runs `save`. If that fails, as on a full disk, it warns and returns false: the work in memory is still
/// good.
bool go_on_if_it_fails(Observer& observer, const std::function<void()>& save);

/// A run's finished sets, and the one after them if that has begun.
struct RunState {
  Results finished;
  std::unique_ptr<Optimiser> at_work = {};
};

void save_run(Checkpoints& checkpoints, const RunState& run);

/// Whether there is a state, and its sets have no classes.
bool is_of_run_without_classes(Checkpoints& checkpoints);

/// The run as it was last saved, or at its start if `checkpoints` is null or empty. `first` is the problem of
/// its first set. Of the finished points, counted over all sets, this rank gets those that are in `share`.
RunState restore_run(Checkpoints* checkpoints, const Problem& first, Range share);

}  // namespace bluecap::operations
