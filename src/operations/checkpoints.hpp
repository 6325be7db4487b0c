#pragma once

#include "operations/results.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap::operations {

/// Where a run of several sets stands.
struct Standing {
  std::int64_t finished_sets = 0;
  std::int64_t iterations = 0;  ///< The most of those.
  bool converged = true;        ///< All of those.
  bool at_work = false;         ///< The next set has begun.
};

/// A place that keeps the state of one run. All but enabled() are collective.
class Checkpoints {
 public:
  virtual ~Checkpoints() = default;

  virtual bool enabled() const = 0;
  /// Whether it is time for another.
  virtual bool is_due() const = 0;
  /// Replaces the last state by a new one, whole or not at all.
  virtual void save(const Standing& standing, const std::function<void(StateWriter&)>& write) = 0;
  /// Calls `read` if there is a state. Throws an InputError for one that is damaged or from another request.
  virtual void restore(const std::function<void(const Standing&, StateReader&)>& read) = 0;
};

/// A run's finished sets, and the one after them if that has begun.
struct RunState {
  Results finished;
  std::unique_ptr<Optimiser> at_work = {};
};

void save_run(Checkpoints& checkpoints, const RunState& run);

/// The run as it was last saved, or at its start. `first` is the problem of its first set. Of the finished
/// points, counted over all sets, this rank gets those that are in `share`.
RunState restore_run(Checkpoints& checkpoints, const Problem& first, Range share);

}  // namespace bluecap::operations
