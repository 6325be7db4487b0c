#include <bluecap/error.hpp>
#include <bluecap/mesh.hpp>

#include "density/surface.hpp"

namespace bluecap {

std::vector<SurfacePoint> locate(const Mesh& mesh, const PointSet& points) {
  if (points.space.dim != 3) throw InputError("points on a mesh have three finite coordinates");
  return locate_on_mesh(mesh, "the mesh", points.coordinates);
}

}  // namespace bluecap
