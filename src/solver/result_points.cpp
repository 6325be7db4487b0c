#include "solver/result_points.hpp"

#include <algorithm>

#include "solver/distributed/outliers.hpp"

namespace bluecap {
namespace {

std::vector<Position> sample_offsets(const Cell& cell, const Frame& frame) {
  std::vector<Position> offsets(cell.capacity);
  for (int slot = 0; slot < cell.capacity; ++slot) {
    const Point offset = frame.offset(cell.sample(slot, frame), cell.site);
    for (int axis = 0; axis < 3; ++axis) offsets[slot][axis] = offset[axis] / frame.unit();
  }
  return offsets;
}

}  // namespace

Position point_of(const Cell& cell, std::int64_t index, const Frame& frame, const Density& density) {
  Position site = frame.decode(cell.site);
  if (frame.is_packed()) {  // the centroid is known more finely than a step
    for (int axis = 0; axis < frame.dim(); ++axis)
      site[axis] += (static_cast<double>(cell.offset_sum[axis]) / cell.capacity + 0.5) / frame.unit();
    site = frame.geometry().project(site);
  }
  // Multiples of the golden ratio are spread evenly over any stretch of the curve.
  const double turn =
      static_cast<double>(static_cast<std::uint64_t>(index) * 0x9E3779B97F4A7C15U >> 11) * 0x1p-53;
  site = density.land(
      site, [&] { return sample_offsets(cell, frame); }, turn);
  if (!density.vanishes_at(site)) return site;
  const std::vector<Point> samples = samples_from_centre(cell, frame);
  // Rounding may have put a sample just outside the support.
  const auto inside = std::ranges::find_if(
      samples, [&](const Point& sample) { return !density.vanishes_at(frame.decode(sample)); });
  return density.project(frame.decode(inside != samples.end() ? *inside : samples.front()));
}

// Each sample is uniform in its own stretch of the curve, and all are equally likely, so this is unbiased.
std::optional<Position> random_sample_of(const Cell& cell, std::int64_t index, const Frame& frame,
                                         const Density& density, const Random& random) {
  constexpr std::uint64_t first_round = std::uint64_t{1} << 40;  // past those that the solver has drawn
  std::vector<Point> samples(cell.capacity);
  for (int slot = 0; slot < cell.capacity; ++slot) samples[slot] = cell.sample(slot, frame);
  for (int draw = 0; draw < cell.capacity; ++draw) {  // one that lies just outside a shape is drawn again
    const auto chosen =
        samples.begin() + static_cast<int>(random.uniform(index, first_round + draw)[0] * cell.capacity);
    std::ranges::nth_element(samples, chosen);  // their slots may depend on the ranks
    if (const Position place = frame.decode(*chosen); !density.vanishes_at(place))
      return density.project(place);
  }
  return {};
}

}  // namespace bluecap
