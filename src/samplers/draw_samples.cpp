#include "samplers/draw_samples.hpp"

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

}  // namespace bluecap
