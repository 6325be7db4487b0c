#pragma once

#include "density/cell_integrator.hpp"
#include "solver/solver.hpp"

namespace bluecap {

struct LloydState {
  PointSet sites;  ///< All of them, on every rank.
  std::vector<Iteration> history;
  bool converged = false;
};

/// Lloyd's method on exact Voronoi cells, in 2D. The ranks share out the cells; the result does not depend
/// on them. All operations are collective.
class Lloyd {
 public:
  Lloyd(Team team, const Density& density, std::optional<std::int64_t> max_iterations, LloydState state);

  bool finished() const { return state_.converged || std::ssize(state_.history) == max_iterations_; }
  /// Runs one iteration.
  void advance(Observer& observer);

  const LloydState& state() const { return state_; }
  /// This rank's even share of the sites' coordinates. A site where the density is zero is given the
  /// nearest place where it is not.
  std::vector<double> sites() const;

 private:
  Team team_;
  const Density& density_;
  CellIntegrator integrator_;
  std::optional<std::int64_t> max_iterations_;
  LloydState state_;
};

}  // namespace bluecap
