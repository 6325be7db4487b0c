#include <bluecap/thin.hpp>

#include "execute.hpp"
#include "operations/thin.hpp"

namespace bluecap {

Thinned thin(const PointSet& cloud, const ThinOptions& options, const Execution& execution) {
  if (options.degrees && cloud.space.dim != 2) throw InputError("with .degrees, points have two coordinates");
  operations::ThinRequest request;
  request.sampler = {.points = options.points,
                     .seed = options.seed,
                     .min_distance = options.min_distance,
                     .finish = options.finish};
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
            const operations::ThinResults kept = operations::thin(team, problem, observer);
            result = {team.all_gather(kept.rows), convergence_of(team, kept), kept.outliers};
          });
  return result;
}

}  // namespace bluecap
