#include "tasks/shared_parameters.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/points/formats.hpp"
#include "io/shape_file.hpp"
#include "operations/ordering.hpp"

namespace bluecap {

Parameter domain_parameter(std::optional<Domain>& domain, std::string help) {
  return choice_parameter("domain", std::move(help), domain, domain_names);
}

Parameter region_parameter(std::optional<Region>& region, std::string help) {
  return {"region",
          "X0:X1,Y0:Y1[,Z0:Z1]",
          std::move(help),
          Parameter::Kind::value,
          [&region](std::string_view text) { region = parse_region(text); },
          [&region] { return region ? Value(format_region(*region)) : Value(); }};
}

Parameter bounds_parameter(operations::Placement& placement) {
  const auto set = [&placement](std::string_view text) {
    constexpr double largest = 1e300;
    const std::size_t colon = text.find(':');
    const double low =
        colon == std::string_view::npos ? 0 : parse_real(text.substr(0, colon), -largest, largest);
    const double high = parse_real(text.substr(colon + 1), -largest, largest);
    if (low >= high) throw InputError(fmt::format("'{}' is not LOW:HIGH with LOW below HIGH", text));
    placement.bounds = {low, high};
  };
  const auto get = [&placement] {
    return placement.bounds ? Value(fmt::format("{}", fmt::join(*placement.bounds, ":"))) : Value();
  };
  return {"bounds",
          "LOW:HIGH",
          "The coordinates in the files that stand for 0 and 1, such as 0:512",
          Parameter::Kind::value,
          set,
          get};
}

Parameters scale_parameters(operations::Placement& placement) {
  return {bounds_parameter(placement),
          flag_parameter("rescale", "Fit the points of each file into the domain, keeping their shape",
                         placement.rescale)};
}

Parameters tone_parameters(Tone& tone) {
  return {real_parameter("gamma", "G", "Raise the darkness to this power: above 1 gives more contrast",
                         tone.gamma, Tone::least_gamma, Tone::most_gamma),
          flag_parameter("invert", "Put the points where the picture is bright", tone.invert),
          real_parameter("white", "LEVEL", "Grey values from here up to 1 count as white, and get no points",
                         tone.white, 0, 1)};
}

void read_models_from_files(operations::ModelRequest& model, operations::DensityInput& density) {
  model.mesh.read = read_mesh;
  model.inside.read = read_shape;
  density.read_weights = [](const std::string& name) { return open_point_file(name); };
}

Parameters model_parameters(operations::ModelRequest& model) {
  return {
      file_parameter("mesh", "A surface as the domain, in the points' units", model.mesh.name),
      flag_parameter("outer", "Leave out the part of that surface which lies inside the mesh", model.outer),
      file_parameter("inside", "The inside of a closed mesh, or of GeoJSON polygons, as the domain",
                     model.inside.name)};
}

Parameter face_weights_parameter(operations::DensityInput& density) {
  return file_parameter("face-weights", "A density on a mesh: a column with its value on each triangle",
                        density.face_weights);
}

Parameters density_parameters(operations::DensityInput& density) {
  return Parameters{text_parameter("density", "EXPR",
                                   "A density in x, y and z, over [0, 1] or the region, such as 'x^2'",
                                   density.expression),
                    file_parameter("density-image", "A picture whose darkness is the density",
                                   density.picture.name)} +
         tone_parameters(density.tone);
}

Parameter finish_parameter(SamplerOptions& sampler) {
  return choice_parameter(
      "finish",
      "With none, ccvt ends at its equilibrium; auto then evens out thin strokes and a mesh's edges",
      sampler.finish, finish_names);
}

Parameter progressive_parameter(Order& order) {
  Parameter parameter = choice_parameter("order", "With progressive, every first so many points are even too",
                                         order, operations::order_names);
  parameter.placeholder = "none|progressive";
  return parameter;
}

Parameters sampler_parameters(SamplerOptions& sampler) {
  return {integer_parameter("points", "N", "The number of points", sampler.points, 1, limits::points),
          integer_parameter(
              "samples-per-site", "K", "More samples give a more regular set, in more time and memory",
              sampler.samples_per_site, limits::least_samples_per_site, limits::samples_per_site),
          choice_parameter(
              "moves", "With pairs, samples only swap, as in the paper; cycles also rotate among three sites",
              sampler.moves, move_names),
          integer_parameter("seed", "S", "Another seed gives other sets", sampler.seed, 0, INT64_MAX),
          integer_parameter("max-iterations", "I", "Stop here, and not at equilibrium",
                            sampler.max_iterations, 0, INT32_MAX)};
}

}  // namespace bluecap
