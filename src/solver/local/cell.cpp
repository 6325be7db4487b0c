#include "solver/local/cell.hpp"

#include <vector>

namespace bluecap {
namespace {

template <class Metric>
Int128 recompute_in(Cell& cell, int dim, const Metric& metric) {
  Shift sum{};
  Int128 energy = 0;
  std::uint64_t farthest = 0;
  for (int slot = 0; slot < cell.capacity; ++slot) {
    const Point from_site = offset(cell.sample(slot, dim), cell.site, metric);
    for (int axis = 0; axis < 3; ++axis) sum[axis] += from_site[axis];
    const std::uint64_t distance = distance2(from_site, Point(), PlainMetric());
    energy += distance;
    farthest = std::max(farthest, distance);
  }
  cell.offset_sum = sum;
  cell.reach2 = static_cast<float>(farthest);
  return energy;
}

}  // namespace

Int128 Cell::recompute(const Frame& frame) {
  // Most cells have no sample that is nearer the other way round, and then the plain metric is right.
  const float limit = frame.wrapping_distance() * frame.wrapping_distance();
  if (reach2 <= limit) {
    const Int128 energy = recompute_in(*this, frame.dim(), PlainMetric());
    if (reach2 <= limit) return energy;
  }
  return frame.with_metric([&](const auto& metric) { return recompute_in(*this, frame.dim(), metric); });
}

void Cell::centre_on_samples(const Frame& frame) {
  site = sample(0, frame.dim());
  recompute(frame);
  site = frame.moved(site, to_centroid());
  recompute(frame);
}

Shift Cell::to_centroid() const {
  Shift shift{};
  for (int axis = 0; axis < 3; ++axis) {
    // Halves always round up, so a site at its centroid stays there.
    const std::int64_t raised = offset_sum[axis] + capacity / 2;
    shift[axis] = raised / capacity - (raised % capacity < 0 ? 1 : 0);
  }
  return shift;
}

Point central_sample(const Cell& cell, const Frame& frame) {
  std::vector<Point> samples(cell.capacity);
  for (int slot = 0; slot < cell.capacity; ++slot) samples[slot] = cell.sample(slot, frame.dim());
  Point centre = cell.site;
  const auto nearness = [&](const Point& sample) {
    return std::pair(frame.distance2(sample, centre), sample);
  };
  const std::size_t cluster = samples.size() / 2 + 1;
  for (int step = 0; step < 3; ++step) {
    std::ranges::sort(samples, {}, nearness);
    Shift mean{};
    for (int axis = 0; axis < 3; ++axis) {
      for (std::size_t i = 0; i < cluster; ++i) mean[axis] += frame.offset(samples[i], centre)[axis];
      mean[axis] /= static_cast<std::int64_t>(cluster);
    }
    centre = frame.moved(centre, mean);
  }
  return std::ranges::min(samples, {}, nearness);
}

}  // namespace bluecap
