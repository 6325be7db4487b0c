#include "tasks/shared_parameters.hpp"

#include <fmt/ranges.h>

#include <bluecap/error.hpp>

#include "base/text.hpp"
#include "geometry/masses.hpp"
#include "io/grid_file.hpp"
#include "io/images/read_image.hpp"
#include "io/meshes/mesh_file.hpp"
#include "operations/ordering.hpp"

namespace bluecap {

Parameters point_file_parameters(PointFileOptions& options) {
  return {text_parameter("columns", "A,B[,C]", "The coordinates in a table, by name or by number from 1",
                         options.columns),
          text_parameter("dataset", "NAME", "The points in an HDF5 or .npz file", options.dataset)};
}

operations::PointReader point_reader(const PointFileOptions& options) {
  return [&options](const std::string& path) { return open_point_file(path, options); };
}

Parameter layer_parameter(std::string& layer) {
  return text_parameter("layer", "NAME", "The layer, part or channel of an EXR file", layer);
}

operations::ImageInput picture_file(const std::string& layer) {
  return {{},
          [&layer](const std::string& path, PixelFormat format) { return read_image(path, format, layer); }};
}

void read_from_files(operations::DomainRequest& domain, const std::string& layer) {
  domain.mesh.read = read_mesh;
  domain.inside.read = read_shape;
  domain.density.grid.read = read_grid;
  domain.density.picture = picture_file(layer);
  domain.density.face_weights.read = [](const std::string& name) {
    return open_point_file(name, {.list_of = "weight"});
  };
}

Parameters domain_parameters(operations::Placement& placement, std::string help,
                             std::span<const std::string_view> domains) {
  return {choice_parameter("domain", std::move(help), placement.domain, domains),
          {"wrap", "x,y,z|none", "In place of that: the axes that repeat, such as y,z; the others have walls",
           Parameter::Kind::value, [&placement](std::string_view text) { placement.wrap = parse_axes(text); },
           [&placement] { return placement.wrap ? Value(format_axes(*placement.wrap)) : Value(); }}};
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

Parameter coordinates_parameter(std::optional<Coordinates>& coordinates) {
  return choice_parameter("coordinates", "What a map's coordinates are, in place of the guess", coordinates,
                          operations::coordinates_names);
}

Parameters model_parameters(operations::DomainRequest& domain) {
  return {
      file_parameter("mesh", "A surface as the domain, in the points' units", domain.mesh.name),
      flag_parameter("outer", "Leave out the part of that surface which lies inside the mesh", domain.outer),
      file_parameter("inside", "The inside of a closed mesh, or of GeoJSON polygons, as the domain",
                     domain.inside.name),
      coordinates_parameter(domain.coordinates)};
}

Parameter face_weights_parameter(operations::DensityInput& density) {
  return file_parameter("face-weights", "A density on a mesh: a column with its value on each triangle",
                        density.face_weights.name);
}

Parameters density_parameters(operations::DensityInput& density) {
  Parameter expression =
      text_parameter("density", "EXPR", "A density in x, y and z, over [0, 1] or the region, such as 'x^2'",
                     density.expression);
  expression.is_list = true;
  return Parameters{expression,
                    file_parameter("density-grid",
                                   "A density by its values: an array [y, x] or [z, y, x] in .npy or HDF5; "
                                   "or a GeoTIFF, which also gives the region",
                                   density.grid.name),
                    file_parameter("density-image", "A picture whose darkness is the density",
                                   density.picture.name)} +
         tone_parameters(density.tone);
}

Parameter mass_parameter(std::vector<double>& masses) {
  return {"mass",
          "M[,M...]",
          "The whole mass of a load, or of each of its classes; by default 1 in all",
          Parameter::Kind::value,
          [&masses](std::string_view text) { masses = parse_masses(text); },
          [&masses] { return list_as_value(masses); },
          {},
          true};
}

Parameter sph_parameter(std::string help, std::optional<SphKernel>& kernel) {
  return {"sph",
          "cubic|wendland[:NEIGHBOURS]",
          std::move(help) + ". wendland alone has 100 neighbours",
          Parameter::Kind::value,
          [&kernel](std::string_view text) { kernel = SphKernel::parse(text); },
          [&kernel] { return kernel ? Value(kernel->text()) : Value(); }};
}

Parameters placing_parameters(operations::DomainRequest& request) {
  return model_parameters(request) +
         domain_parameters(
             request.placement,
             "By default what the file says; else the torus, or the box under a density or in a region") +
         Parameters{region_parameter(request.placement.region,
                                     "The domain in the points' own units; by default what the file says"),
                    face_weights_parameter(request.density)} +
         scale_parameters(request.placement) + density_parameters(request.density);
}

Parameter finish_parameter(SamplerOptions& sampler) {
  return choice_parameter(
      "finish",
      "auto evens out thin strokes, a mesh's edges and the surroundings of kept points; none leaves that out",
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
