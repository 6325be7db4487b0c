#pragma once

#include <optional>

#include "base/iteration.hpp"
#include "base/observer.hpp"
#include "base/random.hpp"
#include "parallel/labelled.hpp"
#include "parallel/state.hpp"
#include "solver/levels.hpp"

namespace bluecap {

struct SolverOptions {
  std::int64_t sites = 0;
  int samples_per_site = 256;
  bool rotations = true;
  std::optional<std::int64_t> max_iterations;
  Random random{0, 0};
};

/// A run's samples at one of its levels.
Sampling sampling_for(const Density& density, const SolverOptions& options, int samples_per_site);

/// Capacity-constrained point distributions: section 3 of Balzer, Schlömer and Deussen (2009). The result
/// is the same to the bit on any ranks, threads and vector units. All operations are collective.
class Solver {
 public:
  /// Starts afresh, or from `initial` sites, of which the ranks hold consecutive stretches of coordinates.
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
  /// Runs one epoch. Throws Cancelled on all ranks if the observer of any asks for a stop; the solver can
  /// then neither go on nor be saved.
  void advance(Observer& observer);

  const Tessellation& tessellation() const { return tessellation_; }
  /// This rank's passes over a cell so far.
  std::int64_t scans() const { return scans_; }

  /// This rank's even share of the sites' coordinates. A site whose centroid lies where the density is zero
  /// is given a place among its samples.
  std::vector<double> sites() const;

  /// The most memory that the solver takes on one of `ranks` ranks.
  static double bytes_per_rank(const SolverOptions& options, const Space& space, int ranks);

 private:
  /// Whether the last iteration changed next to nothing.
  bool is_calm() const;
  /// At the level that the run has reached.
  int samples_per_site() const;

  const Density& density_;
  SolverOptions options_;
  Tessellation tessellation_;
  std::int64_t epoch_ = 0;  ///< The next of the Plan.
  std::vector<Iteration> history_;
  bool converged_ = false;
  Int128 energy_ = 0;
  std::int64_t scans_ = 0;
};

/// Calls `use(cell)` for this rank's cells, and gives each rank its even share of the results, in the
/// order of the labels. Collective.
template <class Use>
auto collect(const Tessellation& tessellation, const Use& use) {
  using Result = decltype(use(tessellation.cells.front()));
  std::vector<Labelled<Result>> results(tessellation.labels.size());
  tessellation.for_each_tile([&](std::int64_t, Range range) {
    for (auto i = range.first; i < range.last; ++i)
      results[i] = {tessellation.labels[i], use(tessellation.cells[i])};
  });
  return in_label_order(tessellation.team, std::move(results), tessellation.tiling.tiles.items);
}

}  // namespace bluecap
