#pragma once

#include "geometry/face_tree.hpp"

namespace bluecap {

/// What becomes of a shell that lies within another, and is turned the other way.
enum class Cavities { empty, filled };

/// A mesh's triangles, turned so that their winding number is positive in its volume.
struct Shells {
  std::vector<FaceTree::Face> faces;
  bool is_closed;  ///< Along every edge, as many of them run one way as the other.
};

/// A shell is a set of triangles that are joined by edges, after equal vertices are. Its triangles are turned
/// as most of its area is. Then it is turned outwards, unless it is a cavity. Where every face of a part
/// has a back, the backs are left out.
Shells orient_shells(const Mesh& mesh, Cavities cavities);

}  // namespace bluecap
