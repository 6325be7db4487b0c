#include "operations/locate.hpp"

#include <bluecap/error.hpp>

#include "density/surface.hpp"
#include "parallel/threads.hpp"

namespace bluecap::operations {

std::vector<SurfacePoint> locate(Mesh mesh, const std::string& name, std::span<const double> coordinates) {
  if (!std::ranges::all_of(coordinates, [](double x) { return std::abs(x) < 1e100; }))
    throw InputError("points on a mesh have three finite coordinates");
  check_mesh(mesh, name);
  std::vector<SurfacePoint> located(coordinates.size() / 3);
  const Surface surface(std::make_shared<Mesh>(std::move(mesh)), std::ssize(located));
  in_blocks(std::ssize(located), 4096, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) located[i] = surface.nearest_to_user(&coordinates[3 * i]);
  });
  return located;
}

}  // namespace bluecap::operations
