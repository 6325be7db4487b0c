#include "io/meshes/mesh_file.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/bytes.hpp"
#include "geometry/geometry.hpp"
#include "io/hdf5/reader.hpp"
#include "io/module.hpp"

namespace bluecap {

Mesh read_stored_mesh(const Path& path, const std::string& group) {
  const hdf5::Reader file(path);
  const auto vertices = file.read_rows<double>(group + "/vertices", 3);
  const auto corners = file.read_rows<std::int32_t>(group + "/triangles", 3);
  return {from_bytes<Position>(std::as_bytes(std::span(vertices))),
          from_bytes<std::array<std::int32_t, 3>>(std::as_bytes(std::span(corners)))};
}

bool stores_group(const Path& path, const std::string& group) {
  if (extension_of(path) != ".h5") return false;
  const hdf5::Reader file(path);
  return lookup(file.attributes("/"), "format") == Value("bluecap") && file.has(group);
}

LoadedMesh read_mesh(const Path& path) {
  if (stores_mesh(path)) return {read_stored_mesh(path, "/mesh")};
  const std::string extension = extension_of(path);
  if (extension == ".obj") return parse_obj_mesh(read_file(path), path);
  if (extension == ".off") return parse_off_mesh(read_file(path), path);
  if (extension == ".ply") return parse_ply_mesh(read_file(path), path);
  if (extension == ".gltf" || extension == ".glb")
    return load_module<SceneParser>("gltf")(read_file(path), path);
  if (extension != ".stl")
    throw InputError(fmt::format("{}: a mesh's extension must be one of {}", path.string(),
                                 fmt::join(mesh_extensions, " ")));
  std::string bytes = read_file(path);
  if (is_binary_stl(bytes)) return parse_binary_stl_mesh(bytes, path);
  return parse_text_stl_mesh(std::move(bytes), path);
}

}  // namespace bluecap
