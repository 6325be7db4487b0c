#include "geometry/voronoi.hpp"

#include "support/support.hpp"

namespace bluecap {
namespace {

double gap(const PointSet& points, std::size_t i, const Position& place) {
  double sum = 0;
  for (int axis = 0; axis < points.space.dim; ++axis) {
    const double d = points[i][axis] - place[axis];
    sum += std::pow(
        points.space.domain == Domain::torus || points.space.wrap[axis] ? std::remainder(d, 1) : d, 2);
  }
  return std::sqrt(sum);
}

double brute_nearest(const PointSet& points, const Position& place, std::size_t except) {
  double best = 9;
  for (std::size_t i = 0; i < points.size(); ++i)
    best = i == except ? best : std::min(best, gap(points, i, place));
  return best;
}

TEST(KdTree, FindsTheNearestNeighbourThatBruteForceDoes) {
  for (const Space& space : {Space{Domain::torus, 1}, Space{}, Space{Domain::box, 2}, Space{Domain::torus, 3},
                             Space{Domain::box, 3, {1, 1, 1}, {false, true, true}}}) {
    for (const std::size_t n : {2, 13, 24, 25, 300}) {
      const PointSet points = test::white_noise(space, n, 1);
      const KdTree tree(points);
      for (const auto& entry : tree.entries()) {
        ASSERT_NEAR(tree.nearest_distance(entry), brute_nearest(points, entry.place, entry.index), 1e-15);
      }
    }
  }
}

TEST(Voronoi, CellsTileTheDomainAndNoPointIsNearerToACorner) {
  for (const Space& space :
       {Space{}, Space{Domain::box, 2, {1, 0.4, 1}}, Space{Domain::box, 2, {1, 0.4, 1}, {true, false, false}},
        Space{Domain::box, 2, {0.4, 1, 1}, {false, true, false}}}) {
    for (const std::size_t n : {1, 2, 3, 7, 200}) {
      PointSet points = test::white_noise(space, n, 2);
      for (std::size_t i = 0; i < n / 2; ++i) points.coordinates[2 * i] *= 0.01;  // a dense strip
      const KdTree tree(points);
      VoronoiCell cell;
      double area = 0;
      for (const auto& entry : tree.entries()) {
        cell.cut_out(tree, entry);
        area += cell.moments().mass;
        for (const auto& [corner, neighbour] : cell.sides()) {
          const Position place{entry.place[0] + corner.x, entry.place[1] + corner.y, 0};
          ASSERT_NEAR(brute_nearest(points, place, n), std::hypot(corner.x, corner.y), 1e-9);
        }
      }
      EXPECT_NEAR(area, Geometry(space).measure(), 1e-9);
    }
  }
}

TEST(Voronoi, AGridHasSquaresAndADuplicateHasNoCell) {
  PointSet points;
  for (int i = 0; i <= 49; ++i) {
    const auto [row, column] = std::div(i % 49, 7);
    points.coordinates.insert(points.coordinates.end(), {(column + 0.5) / 7, (row + 0.5) / 7});
  }
  const KdTree tree(points);
  VoronoiCell cell;
  for (const auto& entry : tree.entries()) {
    cell.cut_out(tree, entry);
    EXPECT_EQ(cell.sides().size(), entry.index == 49 ? 0U : 4U);
    EXPECT_NEAR(cell.moments().second, entry.index == 49 ? 0 : std::pow(1.0 / 7, 4) / 6, 1e-15);
  }
}

}  // namespace
}  // namespace bluecap
