#include <bluecap/stipple.hpp>

#include "execute.hpp"
#include "operations/stipple.hpp"
#include "point_sets.hpp"

namespace bluecap {

Stipple stipple(const Image& picture, const StippleOptions& options, const Execution& execution) {
  operations::StippleRequest request;
  request.sampler = {.method = options.method,
                     .points = options.points,
                     .samples_per_site = options.samples_per_site,
                     .seed = options.seed,
                     .max_iterations = options.max_iterations};
  request.picture = operations::ImageInput::of(picture, "picture");
  request.tone = {options.gamma, options.invert, options.white};

  Stipple result;
  execute(execution, [&](const Team& team, Observer& observer) {
    const operations::Stipple made = operations::stipple(team, request, observer);
    result = {whole_set(team, made.dots), made.radius};
  });
  return result;
}

}  // namespace bluecap
