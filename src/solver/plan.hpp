#pragma once

#include "solver/local/balls.hpp"
#include "solver/local/motion.hpp"
#include "solver/sampling.hpp"

namespace bluecap {

/// Some iterations that share one search for neighbours.
struct Epoch {
  int samples_per_site;
  Motion motion;
  int iterations;
  BoundingRule bounding;
  Overshoot overshoot = {};

  /// Whether the sites move to their centroids, so that the run can converge in this epoch.
  bool can_converge() const { return motion == Motion::centroid; }
};

/// The course of a run: overshooting epochs from coarse to fine, and then epochs of plain steps to the
/// centroids until equilibrium.
/// A checkpoint stores the plan's kind and an index into it, so changing a plan changes how old checkpoints
/// go on.
class Plan {
 public:
  /// Checkpoints store these numbers.
  enum class Kind : std::int64_t {
    given_sites = 0,  ///< Inertia alone drives the sites, so that the result stays close to the given set.
    inertia = 1,      ///< The same, but the run makes its own start.
    springs = 2,      ///< The run makes its own start, and a Repulsion drives the sites.
  };

  /// Springs are for coarse levels. A run that has only one level, or a thin slab to fill, gets Kind::inertia
  /// in their place.
  Plan(const Sampling& sampling, Kind kind);

  Kind kind() const { return kind_; }

  /// For solid cells that have just been perturbed.
  static constexpr float ragged_solid_inflation = 0.7F;

  Epoch operator[](std::int64_t epoch) const;

  /// About what share of a run's time has gone when an epoch starts.
  double fraction_before(std::int64_t epoch) const;

  /// A run is nearly converged once an iteration makes fewer than one exchange for this many sites.
  std::int64_t sites_per_last_exchange() const;

 private:
  void plan_inertia(const Sampling& sampling, std::span<const int> levels);
  void plan_springs(const Sampling& sampling, std::span<const int> levels);

  Kind kind_;
  std::vector<Epoch> overshooting_;
};

}  // namespace bluecap
