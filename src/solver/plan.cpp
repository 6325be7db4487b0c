#include "solver/plan.hpp"

#include <cmath>

#include "solver/levels.hpp"
#include "solver/tune.hpp"

namespace bluecap {

Plan::Plan(int samples_per_site) {
  const std::vector<int> levels = levels_up_to(samples_per_site);
  int l = 0;
  for (const int level : levels) {
    const char* en[] = {"E0", "E1", "E2", "E3", "E4"};
    const char* in[] = {"I0", "I1", "I2", "I3", "I4"};
    const char* mn[] = {"M0", "M1", "M2", "M3", "M4"};
    for (int e = 0; e < tune(en[l], std::min(l + 1, 3)); ++e)
      overshooting_.push_back({level, Motion::overshoot, (int)tune(in[l], 10), {(float)tune(mn[l], 1.15)}});
    ++l;
  }
}

Epoch Plan::operator[](std::int64_t epoch) const {
  const std::int64_t settling = epoch - std::ssize(overshooting_);
  if (settling < 0) return overshooting_[epoch];
  return {overshooting_.back().samples_per_site,
          Motion::centroid,
          settling == 0 ? (int)tune("S0", 16) : 256,
          {(float)tune("MS", 1.1)}};
}

double Plan::fraction_before(std::int64_t epoch) const {
  constexpr double settling_share = 0.25;
  double done = 0;
  double whole = 0;
  for (std::int64_t i = 0; i < std::ssize(overshooting_); ++i) {
    const double cost = overshooting_[i].iterations * (128.0 + overshooting_[i].samples_per_site);
    whole += cost;
    if (i < epoch) done += cost;
  }
  const auto settling = static_cast<double>(std::max<std::int64_t>(epoch - std::ssize(overshooting_), 0));
  return (1 - settling_share) * done / whole + settling_share * (1 - std::exp2(-settling));
}

}  // namespace bluecap
