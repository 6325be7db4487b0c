#include <numbers>
#include <set>

#include "geometry/progressive.hpp"
#include "parallel/sort.hpp"
#include "samplers/draw_samples.hpp"
#include "samplers/thinning/choose_rows.hpp"
#include "samplers/thinning/cloud.hpp"
#include "solver/distributed/tiling.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

using test::share_of;
using test::silent;
using test::world;

TEST(ThinningOnRanks, TheMedianIsThatOfSorting) {
  std::vector<double> values = test::white_noise({Domain::box, 1}, 101, 1).coordinates;
  const double median = median_of(world(), share_of(world(), {{Domain::box, 1}, values}).coordinates);
  std::ranges::sort(values);
  EXPECT_EQ(median, static_cast<float>(values[50]));
}

TEST(ThinningOnRanks, ACloudHasEachPlaceOnceWithItsFirstRowAndItsCopies) {
  PointSet points{{Domain::box, 2}, {}};
  for (int row = 0; row < 60; ++row)
    points.coordinates.insert(points.coordinates.end(), {row < 3 ? 0.2 * row : 0.2, 0.5});
  const Cloud cloud(world(), share_of(world(), points));
  std::set<std::pair<std::int64_t, std::int64_t>> found;
  for (const Cloud::Point& point : world().all_gather(cloud.points)) found.emplace(point.row, point.copies);
  EXPECT_EQ(found, (std::set<std::pair<std::int64_t, std::int64_t>>{{0, 1}, {1, 58}, {2, 1}}));
}

// The halves of a sheet in space have equal areas, though one has four times the points.
TEST(ThinningOnRanks, PointsStandForTheirShareOfTheCloudInItsOwnDimension) {
  PointSet sheet = test::white_noise({Domain::box, 3}, 10000, 1);
  for (std::size_t i = 0; i < sheet.size(); ++i) {
    sheet.coordinates[3 * i] = sheet[i][0] / 2 + (i % 5 == 0 ? 0.5 : 0);
    sheet.coordinates[3 * i + 2] = i == 7 ? 0.9 : 0.1;
  }
  const Cloud cloud(world(), share_of(world(), sheet));
  const CloudExtent extent = extent_of(cloud, 200, silent);
  EXPECT_EQ(extent.intrinsic_dim, 2);
  std::array<double, 2> halves{};
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    halves[cloud.points[i].place[0] < 0.5 ? 0 : 1] += extent.measures[i];
    EXPECT_EQ(extent.measures[i] == 0, cloud.points[i].row == 7);
  }
  world().sum(halves);
  EXPECT_NEAR(halves[0] / halves[1], 1, 0.06);  // the rim weighs a little more where the points are sparse
}

TEST(ThinningOnRanks, SamplesAreDrawnInProportionToWeight) {
  std::vector<WeightedPlace> places;
  const Range own = world().share(4);
  for (auto i = own.first; i < own.last; ++i) places.push_back({{static_cast<double>(i), 0, 0}, i});
  const auto density =
      draw_samples(world(), places, {Domain::box, 2}, 2, {.points = 600, .samples_per_site = 2});
  const Range samples = Tiling(600, world().size()).sites_of_rank(world().rank()).times(2);
  for (auto i = samples.first; i < samples.last; ++i)
    ASSERT_EQ(density->random_place({(static_cast<double>(i) + 0.5) / 1200})[0],
              i < 200 ? 1 : (i < 600 ? 2 : 3));
}

TEST(ThinningOnRanks, ACoverIsSeparatedAndReachesEveryPoint) {
  const PointSet points = test::white_noise({Domain::box, 3}, 1000, 2);
  const std::vector<std::int64_t> rows =
      world().all_gather(covering_rows(world(), share_of(world(), points), 0.15, 0, silent));
  EXPECT_EQ(rows, covering_rows(Team(), points, 0.15, 0, silent));
  for (std::int64_t i = 0; i < std::ssize(points); ++i) {
    const auto is_near = [&](std::int64_t row) {
      return row != i && distance2(position_of(points, i), position_of(points, row)) < 0.15 * 0.15;
    };
    EXPECT_NE(std::ranges::any_of(rows, is_near), std::ranges::binary_search(rows, i));
  }
}

TEST(ProgressiveOrder, TakesTheFarthestPointEachTime) {
  const PointSet points = test::white_noise({Domain::torus, 2}, 300, 3);
  const auto spacing = [](const Position& place) { return 1.5 + std::sin(2 * std::numbers::pi * place[0]); };
  const auto gap = [&](std::size_t i, std::size_t j) {
    const Position a = position_of(points, i);
    const Position b = position_of(points, j);
    return length(Geometry(points.space).displacement(a, b)) / (spacing(a) + spacing(b));
  };
  std::vector<std::int32_t> expected{0, 1};
  while (expected.size() < points.size()) {
    std::vector<double> gaps(points.size(), HUGE_VAL);
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (const std::int32_t taken : expected) gaps[i] = std::min(gaps[i], gap(i, taken));
    }
    expected.push_back(static_cast<std::int32_t>(std::ranges::max_element(gaps) - gaps.begin()));
  }
  EXPECT_EQ(progressive_order(points, 2, spacing), expected);
}

}  // namespace
}  // namespace bluecap
