#include "solver/local/motion.hpp"

#include <cmath>
#include "solver/tune.hpp"

namespace bluecap {
namespace {

const float overshoot = tune("OVER", 1.5F);   // of the way to the centroid
const float inertia = tune("INERTIA", 0.8F);  // of the last step
const double shake = tune("SHAKE", 2.0);      // of the cell's radius, along each axis

/// The distance from the centroid within which half the samples lie: the size of the cell, whatever its
/// outliers.
double median_radius(const Cell& cell, const Point& centroid, int dim) {
  std::array<std::uint64_t, max_lanes> distances{};
  const int count = std::min(cell.capacity, max_lanes);
  for (int i = 0; i < count; ++i)
    distances[i] = distance2(cell.sample(i * cell.capacity / count, dim), centroid);
  std::nth_element(distances.begin(), distances.begin() + count / 2, distances.begin() + count);
  return std::sqrt(static_cast<double>(distances[count / 2]));
}

Shift choose_step(Cell& cell, const Frame& frame, Motion motion, const std::array<double, 4>& noise) {
  Shift step{};
  if (motion == Motion::overshoot) {
    const float pull = overshoot / static_cast<float>(cell.capacity);
    for (int axis = 0; axis < 3; ++axis) {
      step[axis] = static_cast<std::int64_t>(pull * static_cast<float>(cell.offset_sum[axis]) +
                                             inertia * cell.momentum[axis]);
    }
    return step;
  }
  step = cell.to_centroid();
  if (motion == Motion::shake) {
    const double amplitude = shake * median_radius(cell, frame.moved(cell.site, step), frame.dim());
    for (int axis = 0; axis < frame.dim(); ++axis) {
      step[axis] += static_cast<std::int64_t>(amplitude * (2 * noise[axis] - 1));
    }
  }
  return step;
}

}  // namespace

void move_site(Cell& cell, const Frame& frame, Motion motion, const std::array<double, 4>& noise,
               Tally& tally) {
  const Point target = frame.moved(cell.site, choose_step(cell, frame, motion, noise));
  cell.momentum = {};
  if (target == cell.site) return;
  ++tally.moves;

  const std::uint64_t step2 = distance2(target, cell.site);
  const float reach = std::sqrt(cell.reach2) + std::sqrt(static_cast<float>(step2));
  if (frame.wraps() && reach > wrapping_distance) {  // some sample may now be nearer the other way round
    tally.gain += cell.recount(frame.dim());
    cell.site = target;
    tally.gain -= cell.recount(frame.dim());
    return;
  }
  tally.gain -= Int128{cell.capacity} * step2;
  for (int axis = 0; axis < 3; ++axis) {
    const std::int64_t step = difference(target[axis], cell.site[axis]);
    tally.gain += Int128{2 * step} * cell.offset_sum[axis];
    cell.offset_sum[axis] -= step * cell.capacity;
    if (motion == Motion::overshoot) cell.momentum[axis] = static_cast<float>(step);
  }
  cell.site = target;
  cell.reach2 = reach * reach;
}

}  // namespace bluecap
