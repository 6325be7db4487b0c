#include "base/random.hpp"
#include "density/interior_density.hpp"
#include "geometry/polygons.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

/// |x| + |y| + |z| < 1. Rays through its middle meet its edges and corners.
std::shared_ptr<const Interior> octahedron() {
  Mesh mesh{{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}, {}};
  for (int face = 0; face < 8; ++face) mesh.triangles.push_back({face % 2, 2 + face / 2 % 2, 4 + face / 4});
  return std::make_shared<Interior>(mesh, Chart::flat(bounds_of(mesh), 3), Cavities::empty);
}

double taxicab_length(const Position& place) {
  return std::abs(place[0]) + std::abs(place[1]) + std::abs(place[2]);
}

TEST(Interior, HoldsTheLatticePointsOfItsInequality) {
  const auto solid = octahedron();
  EXPECT_TRUE(solid->is_closed());
  for (int i = 0; i < 17 * 17 * 17; ++i) {
    const auto coordinate = [](int steps) { return (steps % 17 - 8) / 8.0; };
    const Position place{coordinate(i), coordinate(i / 17), coordinate(i / 289)};
    EXPECT_EQ(solid->contains(solid->chart().from_user(place)), taxicab_length(place) < 1) << i;
  }
}

TEST(InteriorDensity, HasTheVolumeAndProjectsStrictlyInside) {
  const auto solid = octahedron();
  const InteriorDensity density(solid, Blocks::estimate_measure(*solid), 1000, std::nullopt);
  const Chart& chart = solid->chart();
  EXPECT_NEAR(density.domain_measure() * std::pow(Units::of(chart.region()).length, 3), 4.0 / 3, 0.004);
  for (std::uint64_t i = 0; i < 1000; ++i) {
    const auto [x, y, z, unused] = Random(1, 0).uniform(i);
    const Position moved = density.project({x, y, z});
    EXPECT_LT(taxicab_length(chart.to_user(moved)), 1);
    EXPECT_EQ(moved == (Position{x, y, z}), taxicab_length(chart.to_user({x, y, z})) < 1);
  }
}

TEST(Interior, CountsOverlapsOfPolygonsOnceAndLeavesOutHoles) {
  const auto square = [](double low, double high) {
    return Polygons::Ring{{low, low}, {high, low}, {high, high}, {low, high}};
  };
  const Polygons polygons{{{square(0, 6), square(1, 2)}, {square(4, 8)}}};
  const Interior flat(polygons, Chart::flat(bounds_of(square(0, 8)), 2));
  const auto ends_at = [&](double y) {
    std::vector<long> ends;
    for (const auto [from, to] : flat.spans(flat.chart().from_user({0, y, 0})[1], 0)) {
      for (const double x : {from, to}) ends.push_back(std::lround(flat.chart().to_user({x, 0, 0})[0]));
    }
    return ends;
  };
  EXPECT_EQ(ends_at(1.5), (std::vector<long>{0, 1, 2, 6}));
  EXPECT_EQ(ends_at(5), (std::vector<long>{0, 8}));
}

}  // namespace
}  // namespace bluecap
