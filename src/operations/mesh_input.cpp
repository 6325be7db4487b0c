#include "operations/mesh_input.hpp"

#include <fmt/format.h>

#include "base/setting.hpp"
#include "density/expression.hpp"
#include "density/surface_density.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {

Mesh MeshInput::load(const Team& team) const {
  Mesh mesh;
  team.together([&] {
    mesh = read(name);
    check_mesh(mesh, name);
  });
  return mesh;
}

void MeshInput::exclude(std::initializer_list<std::pair<std::string_view, bool>> settings) const {
  for (const auto& [other, given] : settings) {
    if (given && !name.empty())
      throw InputError(
          fmt::format("{} does not go with {}, which is the domain", setting(other), setting("mesh")));
  }
}

std::unique_ptr<SurfaceDensity> density_on(const Team& team, Mesh mesh, const DensityInput& density,
                                           std::int64_t points) {
  if (!density.uniform()) points = std::max<std::int64_t>(2 * points, 1 << 19);
  require_memory(team, Surface::bytes_per_piece * Surface::count_pieces(mesh, points), "the mesh",
                 "use fewer points or triangles, or run fewer ranks on each node");
  std::unique_ptr<SurfaceDensity> result;
  team.together([&] {
    const auto field =
        density.expression.empty() ? density.function : parse_expression(density.expression, 3);
    result = std::make_unique<SurfaceDensity>(std::make_shared<Surface>(std::move(mesh), points), field);
  });
  return result;
}

}  // namespace bluecap::operations
