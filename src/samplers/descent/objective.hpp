#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// A problem's torus in mean spacings, with its longest side first so that there are most slabs.
struct ScaledTorus {
  int dim;
  double spacing;
  int longest = 0;
  Position period;

  ScaledTorus(const Geometry& geometry, std::int64_t points)
      : dim(geometry.dim()), spacing(std::pow(geometry.measure() / static_cast<double>(points), 1.0 / dim)) {
    while (geometry.extent(longest) < 1) ++longest;
    period = from_domain(geometry.space().extent);
  }

  double shortest_period() const { return *std::min_element(period.begin(), period.begin() + dim); }

  Position from_domain(Position place) const {
    std::swap(place[0], place[longest]);
    return {place[0] / spacing, place[1] / spacing, place[2] / spacing};
  }
  Position to_domain(Position place) const {
    std::swap(place[0], place[longest]);
    return scaled(place, spacing);
  }
};

/// An energy of points on a ScaledTorus, and when it is low enough. Operations are collective.
class Objective {
 public:
  struct Value {
    double energy = 0;
    double residual = 0;  ///< The figure that is to vanish, such as a band's power.
    double least_distance = 0;
  };

  /// This rank's stretch of the set.
  struct Points {
    std::span<double> places;
    std::span<const std::int64_t> labels;  ///< Of each, its place in the result.
  };

  enum class Revision {
    none,
    slight,  ///< What L-BFGS has learnt still holds.
    whole,
  };

  virtual ~Objective() = default;

  /// It may change the places' last bits, to mark them. The observer can cancel it.
  virtual Value evaluate(const Points& points, std::span<double> gradient, Observer& observer) = 0;

  /// May change the energy, now that the points have this value after so many `steps`. It is called before
  /// each step until it changes nothing, with `again` from the second time on. If the observer cancels it,
  /// nothing has changed.
  virtual Revision revise(const Points& points, const Value& value, std::int64_t steps, bool again,
                          Observer& observer) = 0;

  /// Only once revise() has no more to change.
  virtual bool is_met(const Value& value) const = 0;
  virtual bool has_stalled(std::span<const Iteration> history) const = 0;

  virtual void show_progress(const Value& value, std::int64_t steps, Observer& observer) const = 0;
  /// What it has reached, and any advice: the end of the warning that a run has not converged.
  virtual std::string shortfall(const Value& value, bool stalled) const = 0;

  virtual void save(StateWriter& state) const = 0;
  virtual void restore(StateReader& state) = 0;
};

}  // namespace bluecap
