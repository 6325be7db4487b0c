#include "density/piecewise_density.hpp"

#include <algorithm>
#include <bluecap/error.hpp>

namespace bluecap {

void PiecewiseDensity::weigh(std::span<const double> measures, std::vector<double> values,
                             const std::string& if_zero) {
  values_ = std::move(values);
  const double largest = is_uniform() ? 1 : std::ranges::max(values_);
  if (largest == 0) throw InputError(if_zero);
  for (double& value : values_) value /= largest;
  mass_before_.reserve(measures.size() + 1);
  for (std::size_t i = 0; i < measures.size(); ++i)
    mass_before_.push_back(mass_before_.back() + measures[i] * (is_uniform() ? 1 : values_[i]));
  const double whole = mass_before_.back();
  for (double& mass : mass_before_) mass /= whole;
  if (!is_uniform()) peak_ = geometry_.measure() / whole;
  for (double& value : values_) value *= peak_;
}

void PiecewiseDensity::locate(std::span<const double> masses, std::span<Position> places) const {
  auto start = mass_before_.begin();
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const double mass = masses[i];
    if (mass < start[0] || mass >= start[1]) start = std::ranges::upper_bound(mass_before_, mass) - 1;
    places[i] = place_in(start - mass_before_.begin(),
                         std::min((mass - start[0]) / (start[1] - start[0]), 1 - 1e-15));
  }
}

}  // namespace bluecap
