#pragma once

#include <memory>
#include <optional>

#include "base/iteration.hpp"
#include "base/observer.hpp"
#include "base/random.hpp"
#include "parallel/cost.hpp"
#include "parallel/state.hpp"
#include "solver/distributed/schedule.hpp"
#include "solver/levels.hpp"
#include "solver/plan.hpp"

namespace bluecap {

struct SolverOptions {
  std::int64_t sites = 0;
  int samples_per_site = 256;
  bool rotations = true;
  std::optional<std::int64_t> max_iterations;
  Random random{0, 0};
  bool places_at_random = false;  ///< The result has a random sample of each cell, in place of its site.
  double poll_interval = StopRequest::usual_interval;  ///< The seconds between looks for a stop request.
};

/// A run's samples at one of its levels.
Sampling sampling_for(const Density& density, const SolverOptions& options, int samples_per_site);

/// Capacity-constrained point distributions: section 3 of Balzer, Schlömer and Deussen (2009). The result
/// is the same to the bit on any ranks, threads and vector units. All operations are collective.
class Solver {
 public:
  /// Will start afresh, or from `initial` sites, of which the ranks hold consecutive stretches of
  /// coordinates.
  Solver(const Team& team, const Density& density, const SolverOptions& options,
         std::optional<std::span<const double>> initial = {});
  /// Goes on from what save() wrote, on any number of ranks, after the iterations of `history`.
  Solver(const Density& density, const SolverOptions& options, StateReader& state,
         std::vector<Iteration> history);

  /// Writes all that an unfinished run needs to go on, except its history.
  void save(StateWriter& state) const;

  bool finished() const;
  bool converged() const { return converged_; }
  std::span<const Iteration> history() const { return history_; }
  /// Makes the first cells, or runs an epoch to its end. If the observer of any rank asks for a stop, it
  /// returns promptly on all, and can be saved or go on. Only an unfinished start or search is then done
  /// again.
  void advance(Observer& observer);

  const Tessellation& tessellation() const { return *tessellation_; }
  /// This rank's passes over a cell so far.
  std::int64_t scans() const { return tessellation_->scans(); }

  /// This rank's even share of the sites' coordinates, on the domain. A site whose centroid lies where the
  /// density is zero is moved to one of its samples.
  std::vector<double> sites() const;

  /// What a run to equilibrium takes.
  static Cost cost(const SolverOptions& options, const Geometry& geometry, bool uniform, Ranks ranks);

 private:
  Solver(const Team& team, const Density& density, const SolverOptions& options, const Tiling& tiling,
         std::optional<std::span<const double>> initial);

  bool started() const { return samples_per_site_ > 0; }
  void start(StopRequest& stop);
  void run_epoch(Observer& observer, StopRequest& stop);
  void refine_samples(int samples_per_site, StopRequest& stop);
  /// Chooses whether the samples are packed, and mends what the `last` epoch has stretched.
  void prepare_next_epoch(const Epoch& last);
  void recompute_energy();

  Rules rules_for(const Epoch& epoch) const;
  Motion motion_for(const Epoch& epoch) const;
  bool is_nearly_converged() const;
  /// Applies the stopping rules after iteration `i` of an epoch, in which all ranks together did `tally`.
  bool should_end_epoch(const Epoch& epoch, int i, const Tally& tally);

  /// Adds this rank's `own` tally of an iteration to the history, and returns that of all ranks.
  Tally record(const Epoch& epoch, const Tally& own, double seconds);
  void report(Observer& observer, const Epoch& epoch, int i) const;

  const Density& density_;
  SolverOptions options_;
  Plan plan_;
  std::optional<std::vector<double>> initial_;  ///< Until the run has started.
  std::unique_ptr<Tessellation> tessellation_;  ///< Behind a pointer, as the schedule refers to it.
  std::unique_ptr<Schedule> schedule_;          ///< Of the epoch that is under way.
  int samples_per_site_ = 0;  ///< At the level that all tiles have reached, or 0 before the start.
  std::int64_t epoch_ = 0;    ///< The index in the plan of the epoch that is under way, or next.

  std::vector<Iteration> history_;
  bool converged_ = false;
  Int128 energy_ = 0;  ///< Of all ranks, in squared fixed-point steps.
};

}  // namespace bluecap
