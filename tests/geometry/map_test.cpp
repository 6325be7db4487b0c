#include "base/random.hpp"
#include "geometry/interior.hpp"
#include "geometry/map_raster.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

TEST(MapRaster, IsZeroOutsideAndLeadsToAPixelWithSomeDensity) {
  const MapRaster map(std::make_shared<Raster>(Raster{{3, 2, 1}, {1, 0, 0, 0, 0, 0.5}}),
                      {{170, 0, 0}, {200, 2, 0}}, true);
  EXPECT_EQ(map.value_at({175, 0.5, 0}), 1);
  EXPECT_EQ(map.value_at({-165, 1.5, 0}), 0.5);
  EXPECT_EQ(map.value_at({169, 0.5, 0}), 0);
  EXPECT_EQ(map.onto_support({171, 0.25, 0}), (Position{171, 0.25, 0}));
  EXPECT_NEAR(map.onto_support({172, 1.25, 0})[1], 1, 0.01);
  for (int i = 0; i < 100; ++i) {
    const auto numbers = Random(1, 0).uniform(i);
    EXPECT_GT(map.value_at(map.onto_support({160 + 50 * numbers[0], 4 * numbers[1] - 1, 0})), 0);
  }
}

TEST(MapRaster, CutsABoxAlongItsPixelsAndAcrossTheAntimeridian) {
  const MapRaster map(std::make_shared<Raster>(Raster{{3, 2, 1}, {1, 0, 0, 0, 0, 0.5}}),
                      {{170, 0, 0}, {200, 2, 0}}, true);
  const auto mass_in = [&](const Box& box) {
    double mass = 0;
    map.for_each_part(box, [&](const Box& part, double value) {
      mass += value * (part.high[0] - part.low[0]) * (part.high[1] - part.low[1]);
    });
    return mass;
  };
  EXPECT_DOUBLE_EQ(mass_in({{-180, -90, 0}, {180, 90, 0}}), 15);
  EXPECT_DOUBLE_EQ(mass_in({{178, 0.5, 0}, {194, 1.5, 0}}), 2);
  EXPECT_EQ(mass_in({{0, 0, 0}, {170, 2, 0}}), 0);
}

TEST(Interior, APolygonIsItsOutlineLessAllItsHoles) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Random random(seed, 0);
    std::vector<Box> boxes;
    Polygons polygons{{{}, {}}};
    for (int ring = 0; ring < 8; ++ring) {
      const auto [a, b, c, d] = random.uniform(ring);
      boxes.push_back({{std::min(a, b), std::min(c, d), 0}, {std::max(a, b), std::max(c, d), 0}});
      polygons.rings[ring / 4].push_back({{a, c}, {b, c}, {b, d}, {a, d}});
    }
    const Chart chart = Chart::flat({{0, 0, 0}, {1, 1, 0}}, 2);
    const Interior interior(polygons, chart);
    for (int i = 0; i < 200; ++i) {
      const Position place{random.uniform(i, 1)[0], random.uniform(i, 1)[1], 0};
      const auto in = [&](int ring) { return boxes[ring].distance2(place) == 0; };
      const auto in_polygon = [&](int first) {
        return in(first) && !in(first + 1) && !in(first + 2) && !in(first + 3);
      };
      EXPECT_EQ(interior.contains(chart.from_user(place)), in_polygon(0) || in_polygon(4));
    }
  }
}

}  // namespace
}  // namespace bluecap
