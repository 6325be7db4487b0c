#include <numbers>

#include "geometry/cell_pieces.hpp"
#include "geometry/globe.hpp"
#include "geometry/overlay.hpp"
#include "geometry/voronoi_3d.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

Polygons polygons_of(const std::vector<Facet>& pieces, bool degrees) {
  Polygons polygons{{}, degrees};
  for (const Facet& piece : pieces) polygons.rings.push_back({ring_of(piece)});
  return polygons;
}

Facet rectangle(double west, double south, double east, double north) {
  return {{{west, south, 0}}, {{east, south, 0}}, {{east, north, 0}}, {{west, north, 0}}};
}

TEST(Facet, AHalfSpaceLabelsTheSideThatItCuts) {
  Facet square = rectangle(0, 0, 2, 2);
  EXPECT_FALSE((HalfSpace{{1, 0, 0}, 2, 0, 7}.clip(square)));
  EXPECT_TRUE((HalfSpace{{1, 1, 0}, 2, 0, 7}.clip(square)));
  ASSERT_EQ(square.size(), 3U);
  EXPECT_EQ(square[1].place, (Position{2, 0, 0}));
  EXPECT_EQ(square[1].neighbour, 7);
  EXPECT_TRUE((HalfSpace{{1, 0, 0}, 0}.clip(square)));
  EXPECT_TRUE(square.empty());
}

TEST(SolidCell, CellsFillTheirDomainEvenWherePointsNearlyCoincide) {
  for (const Space& space :
       {Space{Domain::torus, 3}, Space{Domain::box, 3, {1, 0.02, 0.4}, {true, false, false}},
        Space{Domain::torus, 1}, Space{Domain::box, 1}}) {
    for (const std::size_t n : {1, 2, 9, 150}) {
      for (const double gap : {0.0, 1e-16, 1e-12, 1e-8}) {
        PointSet points = test::white_noise(space, n, 3);
        for (std::size_t i = 0; i < n * space.dim; ++i)
          points.coordinates.push_back(points.coordinates[i] * (1 - gap));
        const KdTree tree(points);
        SolidCell cell;
        double sum = 0;
        for (const KdTree::Entry& entry : tree.entries()) sum += cell.measure(tree, entry);
        EXPECT_NEAR(sum / Geometry(space).measure(), 1, 1e-9) << n << " pairs, " << gap << " apart";
      }
    }
  }
}

TEST(SolidCell, TheCornersOfABodyCentredCubeHaveWhatTheTruncatedOctahedronLeaves) {
  PointSet points{{Domain::box, 3}, {0.5, 0.5, 0.5}};
  for (int corner = 0; corner < 8; ++corner) {
    for (int axis = 0; axis < 3; ++axis) points.coordinates.push_back((corner >> axis) % 2);
  }
  const KdTree tree(points);
  for (const KdTree::Entry& entry : tree.entries())
    EXPECT_NEAR(SolidCell().measure(tree, entry), entry.index == 0 ? 0.5 : 1.0 / 16, 1e-15);
}

TEST(SphericalCell, PointsOnTheEquatorHaveLunes) {
  PointSet points{{Domain::sphere, 3}, {}};
  for (const double longitude : {10, 50, 250})
    std::ranges::copy(direction_of(longitude, 0), std::back_inserter(points.coordinates));
  const KdTree tree(points);
  const GlobeCells globe({{-180, -90}, {180, 90}});
  for (const KdTree::Entry& entry : tree.entries()) {
    const double area = std::array{80, 120, 160}.at(entry.index) * std::numbers::pi / 90;
    EXPECT_NEAR(spherical_cell_area(tree, entry), area, 1e-14);
    EXPECT_NEAR(area_of(polygons_of(globe.pieces(tree, entry), true)) / (earth_radius * earth_radius), area,
                1e-13);
  }
}

TEST(CellPieces, ASeamCutsACellIntoPiecesThatLieInTheRegion) {
  const KdTree tree(PointSet{{}, {0.125, 0.125, 0.625, 0.625}});
  const Region region{{10, 20}, {18, 28}};
  VoronoiCell cell;
  const std::vector<Facet> pieces = pieces_in_rectangle(tree, {{0.125, 0.125, 0}, 0}, region, cell);
  ASSERT_EQ(pieces.size(), 4U);
  EXPECT_DOUBLE_EQ(area_of(polygons_of(pieces, false)), 32);
  for (const Facet& piece : pieces) {
    for (const Corner& corner : piece) EXPECT_EQ((Box{region.low, region.high}.distance2(corner.place)), 0);
  }
}

TEST(Overlay, ItClipsToWhatTheInteriorHolds) {
  // A bow tie of area 2 overlaps a square of area 4 by 1. The square has a hole of area 1/4.
  const Polygons shape{
      {{{{0, 0}, {2, 2}, {2, 0}, {0, 2}}},
       {{{1, 0}, {3, 0}, {3, 2}, {1, 2}}, {{2.25, 1}, {2.75, 1}, {2.75, 1.5}, {2.25, 1.5}}}}};
  Overlay overlay(shape, Interior(shape, Chart::flat({{}, {3, 2, 0}}, 2)));
  EXPECT_DOUBLE_EQ(area_of(overlay.clip(std::vector<Facet>{rectangle(-1, -1, 4, 4)}, 1e-15)), 4.75);
  EXPECT_EQ(overlay.clip(std::vector<Facet>{rectangle(0, 1.75, 2, 2)}, 1e-15).rings.size(), 2U);
  EXPECT_TRUE(overlay.clip(std::vector<Facet>{rectangle(3, 0, 4, 2)}, 1e-15).rings.empty());
  EXPECT_EQ(
      Overlay().clip(std::vector<Facet>{rectangle(0, 0, 1, 1), rectangle(1, 0, 2, 1)}, 1e-15).rings.size(),
      1U);
}

}  // namespace
}  // namespace bluecap
