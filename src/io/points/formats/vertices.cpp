// The vertices of a mesh or a cloud.
#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "io/meshes/mesh_file.hpp"
#include "io/points/formats.hpp"
#include "io/points/parsers.hpp"

namespace bluecap {
namespace {

void open_obj(const PointFileOptions& /*options*/, RawPoints& raw) {
  hold(parse_obj_points(read_file(raw.name), raw.name), raw);
}

void open_ply(const PointFileOptions& /*options*/, RawPoints& raw) {
  hold(parse_ply_points(read_file(raw.name), raw.name), raw);
}

/// Viewers need a z.
void write_ply(const PointOutput& output) {
  const Shape& shape = output.ensemble.shape;
  std::string header = fmt::format("ply\nformat ascii 1.0\nelement vertex {}\n", shape.points);
  for (const char axis : {'x', 'y', 'z'}) header += fmt::format("property double {}\n", axis);
  for (const PointAttribute& attribute : output.ensemble.attributes) {
    for (const std::string& name : attribute.columns)
      header += fmt::format("property {} {}\n", attribute.is_whole ? "int" : "double", name);
  }
  write_rows(output, {.header = header + "end_header\n",
                      .after_point = shape.space.dim == 2 ? " 0" : "",
                      .with_attributes = true});
}

void check_ply(const std::string& name, const Shape& shape) {
  if (shape.space.dim == 1)
    throw InputError(fmt::format("{}: the .ply format is for 2D and 3D points", name));
}

}  // namespace

ParsedPoints parse_obj_points(std::string bytes, const std::string& source) {
  ParsedPoints points{.dim = 3, .coordinates = {}, .lines = {}};
  for_each_obj_vertex(std::move(bytes), source, [&](const Position& vertex, std::int64_t line) {
    points.coordinates.insert(points.coordinates.end(), vertex.begin(), vertex.end());
    points.lines.push_back(line);
  });
  if (points.lines.empty()) throw InputError(fmt::format("{}: no line has a vertex, 'v x y z'", source));
  drop_zero_depth(points);
  return points;
}

ParsedPoints parse_ply_points(std::string_view bytes, const std::string& source) {
  PlyVertices vertices = parse_ply_vertices(bytes, source);
  ParsedPoints points{1, vertices.dim, std::move(vertices.coordinates), {}};
  drop_zero_depth(points);
  return points;
}

extern const PointFormat ply_format{
    .extension = ".ply", .open = open_ply, .write = write_ply, .check = check_ply, .open_rows = rows_of_ply};
extern const PointFormat obj_format{.extension = ".obj", .open = open_obj};

}  // namespace bluecap
