#pragma once

#include "geometry/loaded_mesh.hpp"
#include "io/input_file.hpp"
#include "io/meshes/ply.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 6> mesh_extensions{".obj", ".ply",  ".off",
                                                                 ".stl", ".gltf", ".glb"};

/// Whether it is an HDF5 result with that group.
bool stores_group(const Path& path, const std::string& group);
/// Whether it is an HDF5 result that stores the mesh on which its points lie.
inline bool stores_mesh(const Path& path) { return stores_group(path, "mesh"); }
Mesh read_stored_mesh(const Path& path, const std::string& group);

/// Reads OBJ, PLY, OFF, STL, glTF or such a result, by the extension. The mesh is not yet checked. Throws an
/// InputError.
LoadedMesh read_mesh(const Path& path);

/// Each takes a file's bytes, and throws an InputError that names `source`.
LoadedMesh parse_obj_mesh(std::string bytes, const std::string& source);
LoadedMesh parse_off_mesh(std::string bytes, const std::string& source);
LoadedMesh parse_text_stl_mesh(std::string bytes, const std::string& source);
LoadedMesh parse_binary_stl_mesh(std::string_view bytes, const std::string& source);

/// A binary file may begin with "solid" too. It is known by its stated length, or by a zero byte near its
/// start.
bool is_binary_stl(std::string_view bytes);

/// What the module for glTF and GLB exports. `source` is the file's path, beside which its buffers lie.
using SceneParser = LoadedMesh (*)(std::string_view bytes, const std::string& source);

}  // namespace bluecap
