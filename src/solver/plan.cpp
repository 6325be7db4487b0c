#include "solver/plan.hpp"

#include <cmath>

#include "solver/levels.hpp"

namespace bluecap {

namespace {

constexpr int overshooting_length = 10;
constexpr int converging_length = 128;  // most of these iterations have very few active cells

}  // namespace

// Coarse cells soon stop changing, and fine ones are expensive, so the middle levels get the most iterations.
Plan::Plan(int samples_per_site) {
  const std::vector<int> levels = levels_up_to(samples_per_site);
  for (const int level : levels) {
    const int at_finest = std::max(1, 4 - static_cast<int>(levels.size()));
    const int epochs = level == samples_per_site ? at_finest : (level == levels.front() ? 1 : 2);
    overshooting_.insert(overshooting_.end(), epochs,
                         {level, Motion::overshoot, overshooting_length, {1.15F}});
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
