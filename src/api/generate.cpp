#include <bluecap/generate.hpp>

#include "execute.hpp"
#include "operations/generate.hpp"
#include "parallel/memory.hpp"
#include "point_sets.hpp"

namespace bluecap {

PointSet generate(const GenerateOptions& options, const Execution& execution) {
  operations::GenerateRequest request;
  request.sampler = {options.method, options.points,         options.samples_per_site, options.moves,
                     options.seed,   options.max_iterations, options.jitter,           options.cutoff,
                     options.alpha,  options.min_distance};
  request.first_set = options.set;
  request.domain = options.domain;
  request.dim = options.dim;
  request.region = options.region;
  request.density.expression = options.density;
  if (options.density_grid) request.density.grid = &*options.density_grid;
  if (options.mesh) request.mesh = operations::MeshInput::of(*options.mesh);
  if (options.init) {
    if (options.points == GenerateOptions().points) request.sampler.points = 0;
    request.init = "init";
    request.placement.advice = advice_for_outsiders;
    request.read_init = [&](const std::string& name) { return source_of({&*options.init, 1}, name); };
  }

  PointSet points;
  execute(execution, [&](const Team& team, Observer& observer) {
    const auto must_fit = [&](const Shape& shape) {
      require_memory(team, 16.0 * shape.space.dim * static_cast<double>(shape.points), "the whole set",
                     "use fewer points");
    };
    points = whole_set(team, operations::generate(team, request, observer, must_fit));
  });
  return points;
}

}  // namespace bluecap
