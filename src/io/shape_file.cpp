#include "io/shape_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/geojson.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/points/stored_domain.hpp"

namespace bluecap {

LoadedShape read_shape(const Path& path, std::optional<Coordinates> coordinates) {
  if (const auto stored = is_own_file(path) ? read_stored_domain(path) : SamplingDomain(); stored.inside)
    return {*stored.inside, stored.reference.crs};
  if (extension_of(path) == ".geojson" || extension_of(path) == ".json")
    return parse_geojson_polygons(read_file(path), path, coordinates);
  if (std::ranges::count(mesh_extensions, extension_of(path)) == 0) {
    throw InputError(fmt::format("{}: a shape's extension must be .geojson, or one of {}", path.string(),
                                 fmt::join(mesh_extensions, " ")));
  }
  LoadedMesh mesh = read_mesh(path);
  return {Mesh{std::move(mesh.vertices), std::move(mesh.triangles)}, "", std::move(mesh.warnings)};
}

}  // namespace bluecap
