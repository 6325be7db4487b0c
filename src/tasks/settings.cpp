#include "tasks/settings.hpp"

#include <fmt/format.h>

#include "density/expression.hpp"
#include "density/raster_density.hpp"
#include "io/points/point_writer.hpp"
#include "parallel/memory.hpp"

namespace bluecap {

Parameter domain_parameter(std::optional<Domain>& domain, std::string help) {
  return choice_parameter("domain", std::move(help), domain, domain_names);
}

Parameter bounds_parameter(Placement& placement) {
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

Parameters scale_parameters(Placement& placement) {
  return {bounds_parameter(placement),
          flag_parameter("rescale", "Fit the points of each file into the domain, keeping their shape",
                         placement.rescale)};
}

Parameters tone_parameters(Tone& tone) {
  return {real_parameter("gamma", "G", "Raise the darkness to this power: above 1 gives more contrast",
                         tone.gamma, 0.01, 100),
          flag_parameter("invert", "Put the points where the picture is bright", tone.invert),
          real_parameter("white", "LEVEL", "Grey values from here up to 1 count as white, and get no points",
                         tone.white, 0, 1)};
}

LoadedImage load_image(const Team& team, const std::string& path, std::size_t channels, float paper,
                       Observer& observer) {
  LoadedImage loaded;
  team.together([&] { loaded = read_image(path, channels, paper); });
  if (loaded.bad_pixels > 0) {
    observer.warn(fmt::format("{}: {} pixels are negative, NaN or infinite, and count as zero", path,
                              loaded.bad_pixels));
  }
  return loaded;
}

Raster load_ink(const Team& team, const std::string& path, const Tone& tone, std::int64_t points,
                Observer& observer) {
  Raster ink = ink_of(load_image(team, path, 1, tone.invert ? 0 : 1, observer).image, tone);
  if (std::ranges::max(ink.values) == 0) {
    throw InputError(fmt::format(
        "{}: the image is blank, so the density is zero everywhere: every pixel is {} or transparent. "
        "For a very faint picture, set --white 1",
        path, tone.invert ? "black" : "white"));
  }
  return subdivide(std::move(ink), points);
}

std::unique_ptr<Density> density_of(const Team& team, Raster raster, const Space& space) {
  require_memory(team, RasterDensity::bytes_per_cell * static_cast<double>(raster.values.size()),
                 "the density", "scale the image down, or run fewer ranks on each node");
  return std::make_unique<RasterDensity>(std::move(raster), space.domain, space.dim);
}

Parameters DensitySettings::parameters() {
  return Parameters{text_parameter("density", "EXPR", "A density in x, y and z over [0, 1], such as 'x^2'",
                                   expression),
                    file_parameter("density-image", "A picture whose darkness is the density", image)} +
         tone_parameters(tone);
}

Raster DensitySettings::load(const Team& team, const Space& space, std::int64_t points,
                             Observer& observer) const {
  if (!expression.empty() && !image.empty()) throw InputError("give --density or --density-image, not both");
  if (image.empty()) return rasterize(expression, space.dim, expression_resolution(space.dim, points));
  if (space.dim != 2) throw InputError("--density-image is 2D only");
  Raster ink = load_ink(team, image, tone, points, observer);
  if (space.domain == Domain::torus && ink.size[0] != ink.size[1]) {
    throw InputError(
        fmt::format("{}: the torus is square, and this image is not; crop it, or use --domain box", image));
  }
  return ink;
}

void check_output_name(const Task& task, const std::string& name) {
  check_extension(name, task.extensions());
  if (is_per_set(name) && !task.writes_sets())
    throw InputError(fmt::format("{}: this command writes one file, not one for each {{set}}", name));
}

void check_outputs(const Team& team, const Task& task, const Files& files) {
  team.on_root([&] {
    for (const std::string& output : files.outputs) {
      check_output_name(task, output);
      check_writable(name_for_set(output, 0));
      for (const std::string& input : files.inputs) {
        std::error_code absent;
        if (!std::filesystem::equivalent(input, output, absent)) continue;
        throw InputError(fmt::format("{}: the output would replace an input; give it another name", output));
      }
    }
  });
}

}  // namespace bluecap
