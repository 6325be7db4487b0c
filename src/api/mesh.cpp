#include <bluecap/mesh.hpp>

#include "density/surface.hpp"

namespace bluecap {

std::vector<SurfacePoint> locate(const Mesh& mesh, const PointSet& points) {
  if (points.space.dim != 3 ||
      !std::ranges::all_of(points.coordinates, [](double x) { return std::isfinite(x); }))
    throw InputError("points on a mesh have three finite coordinates");
  check_mesh(mesh, "the mesh");
  const Surface surface(mesh, std::ssize(points));
  std::vector<SurfacePoint> located(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) located[i] = surface.nearest_to_user(points[i]);
  return located;
}

}  // namespace bluecap
