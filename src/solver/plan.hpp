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
  float inertia = 0;  ///< The share of its last step that an overshooting site keeps.

  /// Whether the sites move to their centroids, so that the run can converge in this epoch.
  bool can_converge() const { return motion == Motion::centroid; }
};

/// The course of a run: overshooting epochs from coarse to fine, and then epochs of plain steps to the
/// centroids until equilibrium.
/// A checkpoint stores an index into this plan, so changing the plan changes how old checkpoints go on.
class Plan {
 public:
  /// A run starts `afresh` if it is given no sites.
  Plan(const Sampling& sampling, bool afresh);

  /// For solid cells that have just been perturbed.
  static constexpr float ragged_solid_inflation = 0.7F;

  Epoch operator[](std::int64_t epoch) const;

  /// About what share of a run's time has gone when an epoch starts.
  double fraction_before(std::int64_t epoch) const;

 private:
  std::vector<Epoch> overshooting_;
};

}  // namespace bluecap
