#include "measure/energy/split_energy.hpp"

#include <numbers>

#include "base/assert.hpp"

namespace bluecap {

SplitEnergy::SplitEnergy(const Team& team, const Terms& terms, std::int64_t points)
    : team_(team),
      terms_(terms),
      points_(static_cast<double>(points)),
      transform_(team, terms.band, SlabTransform::Accuracy::rough, terms.pairs.reach()) {
  for (std::int64_t i = 0; i < std::ssize(transform_.columns()); ++i) {
    const FrequencyColumn& column = transform_.columns()[i];
    frequencies_ += static_cast<double>(column.copies * (2 * column.k[0] + 1));
    if (transform_.own_columns().contains(i))
      column_starts_.push_back(column_starts_.back() + 2 * column.k[0] + 1);
  }
}

void SplitEnergy::set_pairs(const PairForces& pairs, bool with_band) {
  BLUECAP_ASSERT(pairs.reach() <= transform_.slabs().halo());
  terms_.pairs = pairs;
  with_band_ = with_band;
}

void SplitEnergy::calibrate(std::span<const double> coordinates, Observer& observer) {
  std::vector<float> offsets(calibration_size());
  const auto add = [&](double sign) {
    return [&, sign](std::int64_t column, std::span<std::complex<double>> values) {
      float* offset = &offsets[first_offset(column)];
      for (const std::complex<double> value : values) {
        *offset++ += static_cast<float>(sign * value.real());
        *offset++ += static_cast<float>(sign * value.imag());
      }
    };
  };
  SlabTransform(team_, terms_.band, SlabTransform::Accuracy::fine).transform(coordinates, add(1), observer);
  transform_.transform(coordinates, add(-1), observer);
  offsets_ = std::move(offsets);
}

SplitEnergy::ColumnSums SplitEnergy::weigh(std::int64_t column,
                                           std::span<std::complex<double>> values) const {
  const FrequencyColumn& line = transform_.columns()[column];
  const float* const offsets = offsets_.empty() ? nullptr : &offsets_[first_offset(column)];
  const double step = 1 / terms_.band.period[0];
  const double scale = 1 / (4 * std::numbers::pi * std::numbers::pi * points_);
  ColumnSums sums;
  for (std::int64_t i = 0; i < std::ssize(values); ++i) {
    if (offsets != nullptr) values[i] += std::complex<double>(offsets[2 * i], offsets[2 * i + 1]);
    const double along = static_cast<double>(i - line.k[0]) * step;
    const double length2 = along * along + line.across2;
    const double taper = terms_.taper ? (*terms_.taper)(length2).value : 1;
    const double weight = length2 > 0 ? scale * taper / length2 : 0;
    const double power =
        length2 > 0 ? values[i].real() * values[i].real() + values[i].imag() * values[i].imag() : 0;
    sums = {sums.energy + weight * power / 2, sums.power + power};
    values[i] *= weight;
  }
  return {line.copies * sums.energy, line.copies * sums.power};
}

SplitEnergy::Value SplitEnergy::evaluate(std::span<const double> coordinates, std::span<double> gradient,
                                         Observer& observer) {
  std::vector<ColumnSums> by_column(with_band_ ? transform_.own_columns().size() : 0);
  const auto filter = [&](std::int64_t column, std::span<std::complex<double>> values) {
    by_column[column - transform_.own_columns().first] = weigh(column, values);
  };
  Slabs& slabs = transform_.slabs();
  std::vector<PairForces::Totals> by_slab(slabs.own().size());
  const auto add_pairs = [&](std::int64_t slab) {
    const auto edge = [&](std::int64_t index) {
      return index == slabs.count() ? terms_.band.period[0] : static_cast<double>(index) * slabs.width();
    };
    by_slab[slab - slabs.own().first] =
        terms_.pairs.add_gradient(slabs.copies(slab), edge(slab), edge(slab + 1), slabs.vectors(slab),
                                  transform_.threads_share_slabs());
  };
  if (with_band_) {
    transform_.filter(coordinates, filter, add_pairs, observer);
  } else {
    slabs.distribute(coordinates);
    transform_.for_each_slab(observer, [&](std::int64_t slab) {
      std::ranges::fill(slabs.vectors(slab), 0);
      add_pairs(slab);
    });
  }
  slabs.collect(gradient);

  Value value{0, 0, terms_.pairs.reach()};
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
