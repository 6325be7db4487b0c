#include "geometry/raw_points.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <bluecap/error.hpp>

#include "base/limits.hpp"

namespace bluecap {

RawPoints RawPoints::planned(std::string name, const Shape& shape) {
  return {.name = std::move(name),
          .sets = shape.sets,
          .points = shape.points,
          .dim = shape.space.dim,
          .space = shape.space,
          .region = shape.region,
          .geographic = shape.reference.degrees,
          .reference = shape.reference,
          .classes = shape.classes,
          .masses = shape.masses,
          .sph = shape.sph,
          .read_domain = [shape]() -> SamplingDomain { return shape; }};
}

void RawPoints::set_shape(const std::vector<std::int64_t>& extents) {
  const std::size_t rank = extents.size();
  if (rank < 1 || rank > 3 || (rank > 1 && extents.back() > 3) || std::ranges::min(extents) < 1) {
    throw InputError(
        fmt::format("{}: its shape is [{}], but points are [n, dim] or [sets, n, dim], with dim up to 3",
                    name, fmt::join(extents, ", ")));
  }
  sets = rank == 3 ? extents[0] : 1;
  points = extents[rank == 3 ? 1 : 0];
  dim = rank == 1 ? 1 : static_cast<int>(extents.back());
  if (points > limits::points || sets > limits::sets) {
    throw InputError(fmt::format("{}: {} sets of {} points are past the limits of {} sets and {} points",
                                 name, sets, points, limits::sets, limits::points));
  }
}

}  // namespace bluecap
