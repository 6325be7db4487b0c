#include "density/given_samples.hpp"

#include <algorithm>

#include "base/assert.hpp"

namespace bluecap {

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
