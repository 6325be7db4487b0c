#include "samplers/least_distance.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "base/setting.hpp"

namespace bluecap {

std::int64_t count_for_distance(double distance, double packing, int intrinsic_dim) {
  const double count = std::pow(usual_alpha * packing / distance, intrinsic_dim);
  if (!(count <= limits::points))
    throw InputError(fmt::format("{} would give {:.3g} points, past the limit of {}", setting("min_distance"),
                                 count, limits::points));
  return std::max<std::int64_t>(static_cast<std::int64_t>(count), 1);
}

void require_feasible_distance(const SamplerOptions& options, double packing, double most_alpha,
                               std::string_view circumstance) {
  const double alpha = least_distance_of(options, packing) / packing;
  if (alpha >= 0 && alpha <= most_alpha) return;
  const std::string asked = options.min_distance ? fmt::format("for {} points, {} is an alpha of {:.3f}",
                                                               options.points, setting("min_distance"), alpha)
                                                 : fmt::format("{} is {}", setting("alpha"), *options.alpha);
  throw InputError(fmt::format("{}, but {} it can be from 0 to {:.3f}", asked, circumstance,
                               std::floor(1000 * most_alpha) / 1000));
}

}  // namespace bluecap
