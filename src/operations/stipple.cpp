#include "operations/stipple.hpp"

namespace bluecap::operations {
namespace {

constexpr Space sheet{Domain::box, 2};

}  // namespace

Demand demand(const StippleRequest& request, int ranks) { return request.demand(sheet, ranks); }

Stipple stipple(const Team& team, StippleRequest& request, Observer& observer,
                const Approval<Stipple>& approve) {
  request.check(team, sheet, false);
  warn_of_unused(request.sampler, {}, observer);
  const std::int64_t count = request.sampler.points;
  const auto ink =
      DensityInput{{}, {}, nullptr, request.picture, request.tone}.load(team, {sheet, {}, count}, observer);
  Stipple result{{{{ink->space(), 1, count}, {}}},
                 request.radius ? *request.radius / request.size : dot_radius(*ink->raster(), count)};
  if (approve) approve(result);
  result.dots = make_sets(team, *ink, request, observer);
  return result;
}

}  // namespace bluecap::operations
