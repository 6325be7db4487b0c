#include <bluecap/thin.hpp>

#include "execute.hpp"
#include "operations/thin.hpp"

namespace bluecap {

Thinned thin(const PointSet& cloud, const ThinOptions& options, const Execution& execution) {
  if (options.degrees && cloud.space.dim != 2) throw InputError("with .degrees, points have two coordinates");
  operations::ThinRequest request;
  request.sampler = {.points = options.points, .seed = options.seed, .min_distance = options.min_distance};
  request.by = options.by;
  request.order = options.order;
  request.cloud = "cloud";
  request.read_points = [&](const std::string& name) {
    RawPoints raw = source_of({&cloud, 1}, name);
    raw.space.reset();
    raw.geographic = options.degrees;
    return raw;
  };

  Thinned result;
  execute(execution, request,
          [&](const Team& team, const operations::ThinProblem& problem, Observer& observer) {
            const operations::Results kept = operations::thin(team, problem, observer);
            const std::vector<double> rows = team.all_gather(kept.ensemble.attributes.front().values);
            result = {{rows.begin(), rows.end()}, convergence_of(team, kept)};
          });
  return result;
}

}  // namespace bluecap
