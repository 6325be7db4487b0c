#include "measure/spatial/cells.hpp"

#include "geometry/region.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

TEST(CellsOnRanks, EachRankGetsItsShareOfWhatOneRankFinds) {
  for (const Space& space : {Space{}, Space{Domain::box, 2, {1, 0.3, 1}}, Space{Domain::torus, 3}}) {
    for (const std::size_t n : {1, 2, 300}) {
      const PointSet points = test::white_noise(space, n, 5);
      const UniformDensity density(space);
      const CellDomain domain{density, density, whole_region(space)};
      Observer silent;
      const Cells all = voronoi_cells(Team(), points, domain, silent);
      const Cells own = voronoi_cells(test::world(), points, domain, silent);
      EXPECT_NEAR(total_of(test::world(), own.measure), density.geometry().measure(), 1e-13);
      EXPECT_EQ(test::world().all_gather(own.mass), all.mass);
      ASSERT_EQ(own.neighbours.size(), space.dim == 2 ? own.mass.size() : 0);
      const std::int64_t first = test::world().share(std::ssize(points)).first;
      for (std::size_t i = 0; i < own.neighbours.size(); ++i) {
        EXPECT_EQ(own.neighbours[i], all.neighbours[first + i]);
        EXPECT_EQ(own.polygons[i].rings, all.polygons[first + i].rings);
      }
    }
  }
}

}  // namespace
}  // namespace bluecap
