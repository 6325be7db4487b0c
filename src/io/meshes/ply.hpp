#pragma once

#include <string>
#include <string_view>

#include "geometry/sampling_domain.hpp"

namespace bluecap {

/// The parsers of PLY, as text or binary. Each takes a file's bytes, and throws an InputError that names
/// `source`.

struct PlyVertices {
  int dim = 3;
  std::vector<double> coordinates = {};
  // These are only filled on request. They leave out lists.
  std::vector<std::pair<std::string, std::string>> properties = {};  ///< Their names and types.
  std::vector<double> values = {};                                   ///< Of those, vertex after vertex.
  std::vector<std::string> left_out = {};  ///< The names of those lists, and of the other elements.
};

PlyVertices parse_ply_vertices(std::string_view bytes, const std::string& source,
                               bool with_properties = false);
LoadedMesh parse_ply_mesh(std::string_view bytes, const std::string& source);

}  // namespace bluecap
