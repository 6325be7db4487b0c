#pragma once

#include <bluecap/mesh.hpp>

#include "io/input_file.hpp"

namespace bluecap {

/// Whether it is an HDF5 result that has its mesh with it.
bool stores_mesh(const Path& path);

/// Reads OBJ, PLY, OFF, STL, glTF or such a result, by the extension. The mesh is not yet checked. Throws an
/// InputError.
Mesh read_mesh(const Path& path);

/// Assimp's coordinates are floats, which are half a metre apart at a map's northing. So it reads only the
/// formats that store floats, and these read the others.
Mesh parse_obj_mesh(std::string bytes, const std::string& source);
Mesh parse_off_mesh(std::string bytes, const std::string& source);
Mesh parse_text_stl_mesh(std::string bytes, const std::string& source);
Mesh parse_ply_mesh(std::string_view bytes, const std::string& source);

/// What the module for Assimp exports.
struct SceneReader {
  Mesh (*read)(const std::string& path);
};

}  // namespace bluecap
