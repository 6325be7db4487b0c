#include "solver/local/frame.hpp"

#include <algorithm>
#include <limits>

#include "base/assert.hpp"

namespace bluecap {
namespace {

/// The period of a square or a cube takes all 32 bits. Otherwise the domain's width takes 30, so that no
/// difference overflows: a flat domain lies in [0, 1], and a surface in [−1, 1].
double unit_of(const Geometry& geometry) {
  if (geometry.is_periodic() && geometry.measure() == 1) return 0x1p32;
  return geometry.is_flat() ? 0x1p30 : 0x1p29;
}

}  // namespace

Frame::Frame(const Space& space, int coarseness)
    : geometry_(space),
      coarseness_(coarseness),
      unit_(std::ldexp(unit_of(geometry_), -coarseness)),
      wrapping_distance_(std::numeric_limits<float>::infinity()) {
  BLUECAP_ASSERT(dim() == 2 || dim() == 3);
  for (int axis = 0; axis < dim(); ++axis) BLUECAP_ASSERT(geometry_.extent(axis) <= 1);
  BLUECAP_ASSERT(coarseness == 0 || (coarseness >= least_coarseness && geometry_.is_flat()));
  if (!is_periodic()) return;

  if (unit_ < 0x1p32) periodic_metric_.emplace();
  for (int axis = 0; axis < dim(); ++axis) {
    const double period = std::max(std::floor(geometry_.extent(axis) * unit_), 1.0);
    wrapping_distance_ = std::min(wrapping_distance_, static_cast<float>(period * 0x1.fcp-2));
    if (periodic_metric_) periodic_metric_->periods[axis] = static_cast<std::int32_t>(period);
  }
}

}  // namespace bluecap
