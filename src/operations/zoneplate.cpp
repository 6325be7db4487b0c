#include "operations/zoneplate.hpp"

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

std::int64_t resolution_for(const ZoneplateRequest& request, const Shape& shape) {
  constexpr std::int64_t least = ZoneplateRequest::least_resolution;
  constexpr std::int64_t most = ZoneplateRequest::most_resolution;
  const std::int64_t pixels = request.resolution.value_or(
      std::clamp<std::int64_t>(std::llround(std::sqrt(shape.points)), least, most));
  limits::require("pixels along a side", pixels, least, most);
  return pixels;
}

}  // namespace

Demand demand(const ZoneplateRequest& request, const Shape& input, int /*ranks*/) {
  if (input.space.dim != 2 || input.space.extent != Space().extent)
    throw InputError("the zone plate is 2D only, and needs points that fill a square");
  return {input, 80 * static_cast<double>(input.points) + 12 * std::pow(resolution_for(request, input), 2)};
}

PlateRendering zoneplate(const Team& team, ZoneplateRequest& request, Observer& observer) {
  request.placement.adopts_shape = true;
  InputSets input(team, {request.input}, request.read_points, request.placement);
  input.warn(observer);
  const Shape shape = input.shape();
  require_memory(team, demand(request, shape, team.size()).bytes, "the zone plate",
                 "lower " + setting("resolution"));
  request.resolution = resolution_for(request, shape);
  return zone_plate(team, {shape.space, input.read({0, shape.points})}, *request.resolution, request.filter,
                    observer);
}

}  // namespace bluecap::operations
