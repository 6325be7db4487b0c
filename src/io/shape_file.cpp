#include "io/shape_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/geojson.hpp"
#include "io/hdf5/reader.hpp"
#include "io/meshes/mesh_file.hpp"

namespace bluecap {
namespace {

Polygons read_stored_polygons(const Path& path) {
  const hdf5::Reader file(path);
  const auto corners = file.read_rows<double>("/inside/corners", 2);
  const auto rings = file.read_rows<std::int64_t>("/inside/rings", 2);
  Polygons polygons{{}, lookup(file.attributes("/inside/corners"), "degrees") == Value(true)};
  std::int64_t next = 0;
  for (std::size_t i = 0; i < rings.size(); i += 2) {
    if (rings[i + 1] < 0 || rings[i + 1] > std::ssize(corners) / 2 - next)
      throw InputError(path.string() + ": /inside/rings has more corners than /inside/corners");
    if (i == 0 || rings[i] != rings[i - 2]) polygons.rings.emplace_back();
    for (auto& corner : polygons.rings.back().emplace_back(rings[i + 1])) {
      corner = {corners[2 * next], corners[2 * next + 1]};
      ++next;
    }
  }
  return polygons;
}

}  // namespace

bool stores_shape(const Path& path) { return stores_group(path, "inside"); }

LoadedShape read_shape(const Path& path) {
  if (stores_shape(path)) {
    if (lookup(hdf5::Reader(path).attributes("/inside"), "kind") == Value("solid"))
      return {read_stored_mesh(path, "/inside")};
    return {read_stored_polygons(path), to_text(lookup(hdf5::Reader(path).attributes("/points"), "crs"))};
  }
  if (extension_of(path) == ".geojson" || extension_of(path) == ".json")
    return parse_geojson_polygons(read_file(path), path);
  if (std::ranges::count(mesh_extensions, extension_of(path)) == 0) {
    throw InputError(fmt::format("{}: a shape's extension must be .geojson, or one of {}", path.string(),
                                 fmt::join(mesh_extensions, " ")));
  }
  LoadedMesh mesh = read_mesh(path);
  return {Mesh{std::move(mesh.vertices), std::move(mesh.triangles)}, "", std::move(mesh.warnings)};
}

}  // namespace bluecap
