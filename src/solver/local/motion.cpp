#include "solver/local/motion.hpp"

#include <cmath>

namespace bluecap {
namespace {

constexpr float overshoot = 2;        // times the distance to the centroid
constexpr float inertia = 0.9F;       // times the last step
constexpr double perturbation = 1.5;  // times the cell's radius: the largest offset along an axis

/// The median of three samples' distances from the centroid: about the cell's size, even if it has an
/// outlier.
double rough_radius(const Cell& cell, const Point& centroid, const Frame& frame) {
  const auto distance = [&](int slot) { return frame.distance2(cell.sample(slot, frame.dim()), centroid); };
  const std::uint64_t first = distance(0);
  const std::uint64_t last = distance(cell.capacity - 1);
  return std::sqrt(static_cast<double>(
      std::clamp(distance(cell.capacity / 2), std::min(first, last), std::max(first, last))));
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
  if (motion == Motion::perturb) {
    const double amplitude = perturbation * rough_radius(cell, frame.moved(cell.site, step), frame);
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

  const Point steps = frame.offset(target, cell.site);
  const std::uint64_t step2 = distance2(steps, Point(), PlainMetric());
  const float reach = std::sqrt(cell.reach2) + std::sqrt(static_cast<float>(step2));
  if (reach > frame.wrapping_distance()) {  // some sample may now be nearer the other way round
    tally.gain += cell.recompute(frame);
    cell.site = target;
    tally.gain -= cell.recompute(frame);
    return;
  }
  tally.gain -= Int128{cell.capacity} * step2;
  for (int axis = 0; axis < 3; ++axis) {
    const std::int64_t step = steps[axis];
    tally.gain += Int128{2 * step} * cell.offset_sum[axis];
    cell.offset_sum[axis] -= step * cell.capacity;
    if (motion == Motion::overshoot) cell.momentum[axis] = static_cast<float>(step);
  }
  cell.site = target;
  cell.reach2 = reach * reach;
}

}  // namespace bluecap
