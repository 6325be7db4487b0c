#include "samplers/stealthy/energy.hpp"

#include <numbers>

namespace bluecap {

StealthyEnergy::StealthyEnergy(const Team& team, const FrequencyBand& band, double reach, std::int64_t points)
    : team_(team),
      band_(band),
      core_{band.dim, band.period, reach},
      points_(static_cast<double>(points)),
      transform_(team, band, SlabTransform::Accuracy::fast, reach) {
  for (const FrequencyColumn& column : transform_.columns())
    frequencies_ += static_cast<double>(column.copies * (2 * column.k[0] + 1));
}

StealthyEnergy::Value StealthyEnergy::evaluate(std::span<const double> coordinates,
                                               std::span<double> gradient, Observer& observer) {
  struct Sums {
    double energy = 0;
    double power = 0;
  };
  std::vector<Sums> by_column(transform_.own_columns().size());
  const auto weigh = [&](std::int64_t index, std::span<std::complex<double>> values) {
    const FrequencyColumn& column = transform_.columns()[index];
    const double step = 1 / band_.period[0];
    const double scale = 1 / (4 * std::numbers::pi * std::numbers::pi * points_);
    Sums sums;
    for (std::int64_t i = 0; i < std::ssize(values); ++i) {
      const double along = static_cast<double>(i - column.k[0]) * step;
      const double length2 = along * along + column.across2;
      const double weight = length2 > 0 ? scale / length2 : 0;
      const double power =
          length2 > 0 ? values[i].real() * values[i].real() + values[i].imag() * values[i].imag() : 0;
      sums = {sums.energy + weight * power / 2, sums.power + power};
      values[i] *= weight;
    }
    by_column[index - transform_.own_columns().first] = {column.copies * sums.energy,
                                                         column.copies * sums.power};
  };

  Slabs& slabs = transform_.slabs();
  std::vector<SoftCore::Totals> by_slab(slabs.own().size());
  const auto add_core = [&](std::int64_t slab) {
    const auto edge = [&](std::int64_t index) {
      return index == slabs.count() ? band_.period[0] : static_cast<double>(index) * slabs.width();
    };
    by_slab[slab - slabs.own().first] =
        core_.add_gradient(slabs.copies(slab), edge(slab), edge(slab + 1), slabs.vectors(slab));
  };
  transform_.filter(coordinates, weigh, add_core, observer);
  slabs.collect(gradient);

  Value value{0, 0, core_.reach};
  for (const auto [energy, power] : team_.all_gather(by_column)) {
    value.energy += energy;
    value.band_power += power / (points_ * std::max(frequencies_, 1.0));
  }
  for (const auto [energy, least2] : team_.all_gather(by_slab)) {
    value.energy += energy;
    value.least_distance = std::min(value.least_distance, std::sqrt(least2));
  }
  return value;
}

}  // namespace bluecap
