#include "io/points/point_writer.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "geometry/region.hpp"
#include "io/binary.hpp"
#include "io/points/npy.hpp"
#include "io/points/point_file.hpp"
#include "io/stream.hpp"

namespace bluecap {
namespace {

constexpr std::string_view set_marker = "{set}";

/// What a streamed format puts round and between the numbers.
struct Framing {
  std::string header;
  char separator = ' ';
  std::string_view line_end = "\n";
  std::string_view footer = {};
};

Framing framing_of(const std::string& extension, const Shape& shape, const ExtraColumns& extra) {
  const int dim = shape.space.dim;
  if (extension == ".txt") return {fmt::format("{}\n", shape.points)};
  if (extension == ".csv" || extension == ".tsv") {
    Framing framing{"x", extension == ".csv" ? ',' : '\t'};
    for (int axis = 1; axis < dim; ++axis) framing.header += {framing.separator, "xyz"[axis]};
    for (const auto& [name, type] : extra.names)
      framing.header += fmt::format("{}{}", framing.separator, name);
    framing.header += '\n';
    return framing;
  }
  if (extension == ".ply") {  // viewers need a z
    std::string header = fmt::format("ply\nformat ascii 1.0\nelement vertex {}\n", shape.points);
    for (const char axis : {'x', 'y', 'z'}) header += fmt::format("property double {}\n", axis);
    for (const auto& [name, type] : extra.names) header += fmt::format("property {} {}\n", type, name);
    return {header + "end_header\n", ' ', dim == 2 ? " 0\n" : "\n"};
  }
  if (extension == ".npy") {
    return {NpyHeader::format(shape.sets == 1 ? hdf5::Extents{shape.points, dim}
                                              : hdf5::Extents{shape.sets, shape.points, dim})};
  }
  if (extension != ".eps") return {};
  const double radius = 0.18 * Geometry(shape.space).packing_distance(shape.points);
  return {fmt::format("%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 512 512\n"
                      "/p {{ newpath {:.6f} 0 360 arc fill }} def\ngsave 512 512 scale\n",
                      radius),
          ' ', " p\n", "grestore\n"};
}

void stream_points(const Team& team, const Path& path, const Ensemble& ensemble, const ExtraColumns& extra) {
  const std::string extension = extension_of(path);
  const Framing framing = framing_of(extension, ensemble.shape, extra);
  const bool has_extra = extra.values && (extension == ".csv" || extension == ".tsv" || extension == ".ply");
  const int dim = ensemble.shape.space.dim;
  const std::int64_t count = std::ssize(ensemble.coordinates) / dim;
  const std::int64_t first = team.exclusive_scan(count);
  const auto encode = [&](Range block, std::string& bytes) {
    const auto numbers = std::span(ensemble.coordinates).subspan(block.first * dim, block.size() * dim);
    if (extension == ".npy") {
      for (const double number : numbers) store_little_endian(number, bytes);
    } else if (extension == ".rps") {
      for (const double number : numbers) {  // rounding must not carry a point round the torus
        store_little_endian(std::min(static_cast<float>(number), number < 1 ? 0x1.fffffep-1F : 1), bytes);
      }
    } else {
      for (std::int64_t i = 0; i < block.size(); ++i) {
        if (const auto index = first + block.first + i; index > 0 && index % ensemble.shape.points == 0)
          bytes += "#\n";
        for (int axis = 0; axis < dim; ++axis) {
          if (axis > 0) bytes += framing.separator;
          fmt::format_to(std::back_inserter(bytes), FMT_COMPILE("{}"), numbers[i * dim + axis]);
        }
        for (const double value : has_extra ? extra.values(&numbers[i * dim]) : std::vector<double>())
          fmt::format_to(std::back_inserter(bytes), FMT_COMPILE("{}{}"), framing.separator, value);
        bytes += framing.line_end;
      }
    }
  };
  write_in_turn(team, path, framing.header, count, encode, framing.footer);
}

void write_one_file(const Team& team, const Path& path, const Ensemble& ensemble, Range sets,
                    const Annotate& annotate, const ExtraColumns& extra) {
  if (extension_of(path) != ".h5") return stream_points(team, path, ensemble, extra);
  hdf5::Writer file(team, path);
  put_points(file, ensemble);
  annotate(file, sets);
  file.commit();
}

}  // namespace

bool is_per_set(const std::string& name) { return name.find(set_marker) != std::string::npos; }

std::string name_for_set(std::string name, std::int64_t set) {
  while (is_per_set(name)) name.replace(name.find(set_marker), set_marker.size(), std::to_string(set));
  return name;
}

void check_point_format(const std::string& name, const Shape& shape) {
  check_extension(name, point_extensions);
  const std::string extension = extension_of(name);
  if ((extension == ".rps" || extension == ".eps") && shape.space.dim != 2) {
    throw InputError(fmt::format("{}: the {} format is 2D only, and these points are in {}", name, extension,
                                 Geometry(shape.space).describe()));
  }
  if (extension == ".ply" && shape.space.dim == 1)
    throw InputError(fmt::format("{}: the .ply format is for 2D and 3D points", name));
  if ((extension == ".rps" || extension == ".eps") && shape.region)
    throw InputError(fmt::format(
        "{}: the {} format is for the unit square, and these points are in a region; use another format",
        name, extension));
  if (shape.sets > 1 && !is_per_set(name) && extension != ".h5" && extension != ".npy" &&
      extension != ".dat") {
    throw InputError(
        fmt::format("{}: a {} file holds one set, not {}. Put {{set}} in the name, or use .h5, .npy or .dat",
                    name, extension, shape.sets));
  }
}

Record domain_attributes(const Shape& shape) {
  const Space& space = shape.space;
  Record attributes{{"domain", std::string(name_of(space.domain))}, {"dim", std::int64_t{space.dim}}};
  for (int axis = 0; axis < space.dim && Geometry(space).is_flat(); ++axis) {
    attributes.emplace_back(fmt::format("extent_{}", "xyz"[axis]), space.extent[axis]);
  }
  if (shape.region) attributes.emplace_back("region", format_region(*shape.region));
  return attributes;
}

void put_points(hdf5::Writer& file, const Ensemble& ensemble) {
  const Shape& shape = ensemble.shape;
  file.put("/points", {shape.sets, shape.points, shape.space.dim}, ensemble.coordinates);
  file.set_attributes("/points", domain_attributes(shape));
}

void write_points(const Team& team, const std::string& name, const Ensemble& ensemble,
                  const Annotate& annotate, const ExtraColumns& extra) {
  const Shape& shape = ensemble.shape;
  if (!is_per_set(name)) return write_one_file(team, name, ensemble, {0, shape.sets}, annotate, extra);

  const std::int64_t per_set = shape.points * shape.space.dim;
  const std::int64_t held = std::ssize(ensemble.coordinates);
  const std::int64_t first = team.exclusive_scan(held);
  const auto at = [&](std::int64_t set) {
    return ensemble.coordinates.begin() + std::clamp<std::int64_t>(set * per_set - first, 0, held);
  };
  for (std::int64_t set = 0; set < shape.sets; ++set) {
    write_one_file(team, name_for_set(name, set),
                   {{shape.space, 1, shape.points, shape.region}, {at(set), at(set + 1)}}, {set, set + 1},
                   annotate, extra);
  }
}

}  // namespace bluecap
