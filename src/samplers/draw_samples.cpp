#include "samplers/draw_samples.hpp"

#include <algorithm>

#include "base/assert.hpp"
#include "solver/distributed/tiling.hpp"

namespace bluecap {

std::unique_ptr<GivenSamples> draw_samples(const Team& team, std::vector<WeightedPlace> places,
                                           const Space& space, int intrinsic_dim,
                                           const SamplerOptions& options) {
  std::int64_t own_weight = 0;
  for (const WeightedPlace& one : places) own_weight += one.weight;
  const std::int64_t whole = team.total(own_weight);
  BLUECAP_ASSERT(whole > 0);
  const std::int64_t count = options.points * options.samples_per_site;
  // Sample j lies where the running weight passes (j + ½) / count of the whole.
  const auto samples_before = [&](std::int64_t weight) {
    return static_cast<std::int64_t>((Int128{2} * weight * count + whole - 1) / (Int128{2} * whole));
  };

  std::int64_t weight = team.exclusive_scan(own_weight);
  const std::int64_t first = samples_before(weight);
  std::vector<Position> samples;
  samples.reserve(samples_before(weight + own_weight) - first);
  for (const WeightedPlace& one : places)
    samples.resize(samples_before(weight += one.weight) - first, one.place);
  places = {};

  const Range own =
      Tiling(options.points, team.size()).sites_of_rank(team.rank()).times(options.samples_per_site);
  return std::make_unique<GivenSamples>(space, intrinsic_dim,
                                        team.repartition(std::move(samples), own.size()), own.first, count);
}

void GivenSamples::locate(std::span<const double> masses, std::span<Position> places) const {
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const std::int64_t sample = static_cast<std::int64_t>(masses[i] * static_cast<double>(count_)) - first_;
    BLUECAP_ASSERT(sample >= 0 && sample < std::ssize(samples_));
    places[i] = samples_[sample];
  }
}

// A cell that spans a hole has its centroid far from all its samples, and takes the nearest of them.
Position GivenSamples::land(const Position& centroid, const CellSamples& samples, double turn) const {
  const std::vector<Position> offsets = samples();
  double mean2 = 0;
  for (const Position& offset : offsets) mean2 += dot(offset, offset) / static_cast<double>(offsets.size());
  const Position nearest =
      std::ranges::min(offsets, {}, [](const Position& offset) { return dot(offset, offset); });
  if (dot(nearest, nearest) >= mean2 / 4) return project(advanced(centroid, nearest));
  return whole_ != nullptr ? whole_->land(centroid, samples, turn) : centroid;
}

}  // namespace bluecap
