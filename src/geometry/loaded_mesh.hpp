#pragma once

#include <bluecap/inside.hpp>
#include <string>
#include <vector>

namespace bluecap {

/// A mesh, with what its reader has to tell.
struct LoadedMesh : Mesh {
  std::vector<std::string> warnings = {};  ///< What the reader had to choose, or left out.
};

/// The same for a shape to fill.
struct LoadedShape {
  Inside inside;
  std::string crs = {};  ///< The name of its coordinate reference system, if it states one.
  std::vector<std::string> warnings = {};
};

}  // namespace bluecap
