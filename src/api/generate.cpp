#include <bluecap/generate.hpp>

#include "density/expression.hpp"
#include "density/raster_density.hpp"
#include "execute.hpp"
#include "samplers/set_maker.hpp"

namespace bluecap {

PointSet generate(const GenerateOptions& options, const Execution& execution) {
  const bool uniform = options.density.empty();
  const Space space = space_for(options.domain, options.dim, uniform);
  const Recipe recipe{.method = options.method,
                      .points = options.points,
                      .samples_per_site = options.samples_per_site,
                      .seed = options.seed,
                      .max_iterations = options.max_iterations};
  check(recipe, space, uniform);

  PointSet points{space, {}};
  execute(execution, [&](const Team& team) {
    const double result = 16.0 * space.dim * static_cast<double>(recipe.points);
    require_recipe_memory(team, recipe, bytes_per_rank(recipe, space, team.size()) + result);
    std::unique_ptr<Density> density = std::make_unique<UniformDensity>(space);
    if (!uniform) {
      Raster raster = rasterize(options.density, space.dim, expression_resolution(space.dim, recipe.points));
      density = std::make_unique<RasterDensity>(std::move(raster), space.domain, space.dim);
    }
    SetMaker maker(team, recipe, *density, options.set);
    for (Observer silent; !maker.finished();) maker.advance(silent);
    points.coordinates = team.all_gather(maker.coordinates());
  });
  return points;
}

}  // namespace bluecap
