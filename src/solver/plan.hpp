#pragma once

#include "solver/local/balls.hpp"
#include "solver/local/motion.hpp"

namespace bluecap {

/// Some iterations that share one search for neighbours.
struct Epoch {
  int samples_per_site;
  Motion motion;
  int iterations;
  Margin margin;
};

/// The course of a run: overshooting epochs from coarse to fine, and then plain ones until equilibrium.
/// A checkpoint stores its place in this plan.
class Plan {
 public:
  explicit Plan(int samples_per_site);

  Epoch operator[](std::int64_t epoch) const;

  /// About what share of a run's time has gone when an epoch starts.
  double fraction_before(std::int64_t epoch) const;

 private:
  std::vector<Epoch> overshooting_;
};

}  // namespace bluecap
