#include "solver/local/cell.hpp"

namespace bluecap {

Int128 Cell::recount(int dim) {
  Shift sum{};
  Int128 energy = 0;
  std::uint64_t farthest = 0;
  for (int slot = 0; slot < capacity; ++slot) {
    const Point point = sample(slot, dim);
    for (int axis = 0; axis < 3; ++axis) sum[axis] += difference(point[axis], site[axis]);
    const std::uint64_t distance = distance2(point, site);
    energy += distance;
    farthest = std::max(farthest, distance);
  }
  offset_sum = sum;
  reach2 = static_cast<float>(farthest);
  return energy;
}

void Cell::centre_on_samples(const Frame& frame) {
  site = sample(0, frame.dim());
  recount(frame.dim());
  site = frame.moved(site, to_centroid());
  recount(frame.dim());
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

}  // namespace bluecap
