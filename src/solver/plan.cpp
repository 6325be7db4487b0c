#include "solver/plan.hpp"

#include <cmath>

#include "solver/levels.hpp"

namespace bluecap {

namespace {

constexpr int converging_length = 128;  // most of these iterations have very few active cells

/// A level's first search sees ragged cells, which shrink within an iteration or two. In a solid their full
/// balls would each meet up to a hundred others, where a compact cell has fifteen neighbours.
float inflation_for(bool solid, bool coarsest, int epoch, int epochs) {
  if (!solid) return 1.15F;
  if (epoch > 0) return 1.0F;
  return coarsest ? Plan::ragged_solid_inflation : (epochs > 1 ? 0.8F : 0.95F);
}

}  // namespace

// Coarse cells soon stop changing, and fine ones are expensive, so the middle levels get the most iterations.
// A fresh, uniform start is already even at large scales. Elsewhere sites may have far to flow, which takes
// longer, and with as much inertia they would slosh about.
Plan::Plan(const Sampling& sampling, bool afresh) {
  const bool even = afresh && sampling.density.fills_domain_evenly();
  const float inertia = even ? 0.94F : (afresh ? 0.9F : 0.87F);
  const std::vector<int> levels =
      sampling.density.has_all_samples() ? levels_up_to(sampling.finest) : std::vector{sampling.finest};
  const int at_finest = std::max(1, 4 - static_cast<int>(levels.size()));
  for (const int level : levels) {
    const bool coarsest = level == levels.front();
    const int epochs = level == sampling.finest ? at_finest : (coarsest ? 1 : 2);
    const int iterations = !even || at_finest > 1 || sampling.is_solid() ? 10 : (coarsest ? 6 : 8);
    for (int epoch = 0; epoch < epochs; ++epoch) {
      const BoundingRule bounding{.inflation = inflation_for(sampling.is_solid(), coarsest, epoch, epochs),
                                  .slack = afresh ? 1.0F : 2.0F};
      overshooting_.push_back({level, Motion::overshoot, iterations, bounding, inertia});
    }
  }
}

Epoch Plan::operator[](std::int64_t epoch) const {
  if (epoch < std::ssize(overshooting_)) return overshooting_[epoch];
  return {overshooting_.back().samples_per_site, Motion::centroid, converging_length, {1.1F}};
}

double Plan::fraction_before(std::int64_t epoch) const {
  constexpr double converging_share = 0.35;
  double done = 0;
  double whole = 0;
  for (std::int64_t i = 0; i < std::ssize(overshooting_); ++i) {
    const double cost = overshooting_[i].iterations * (128.0 + overshooting_[i].samples_per_site);
    whole += cost;
    if (i < epoch) done += cost;
  }
  const auto converging = static_cast<double>(std::max<std::int64_t>(epoch - std::ssize(overshooting_), 0));
  return (1 - converging_share) * done / whole + converging_share * (1 - std::exp2(-1.5 * converging));
}

}  // namespace bluecap
