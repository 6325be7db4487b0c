#include "samplers/thinning/thinning.hpp"

#include <random>

#include "support/support.hpp"

namespace bluecap {
namespace {

/// Clusters of very unequal sizes and counts, some flat, with repeated points, far from the origin.
std::vector<KdTree::Entry> rough_cloud(unsigned seed) {
  std::mt19937 bits(seed);
  const auto uniform = [&] { return static_cast<double>(bits()) / 0x1p32; };
  std::vector<KdTree::Entry> cloud;
  for (unsigned cluster = 0; cluster <= seed % 7; ++cluster) {
    const Position centre{5e5 + 3 * uniform(), 7e6 + 3 * uniform(), uniform()};
    const double size = std::pow(30, -uniform());
    const Position sides{size, seed % 3 > 0 ? size : 0, seed % 3 > 1 ? size : 0};
    for (auto left = 150 + bits() % 400; left > 0; --left) {
      const Position place =
          advanced(centre, {sides[0] * uniform() * uniform(), sides[1] * uniform(), sides[2] * uniform()});
      for (auto copies = bits() % 8 == 0 ? 3 : 1; copies > 0; --copies)
        cloud.push_back({place, cloud.size()});
    }
  }
  return cloud;
}

Thinning finished(const std::vector<KdTree::Entry>& cloud, const SamplerOptions& options) {
  Thinning thinning(options, ThinBy::space, false, [&] { return cloud; });
  while (!thinning.finished()) thinning.advance();
  return thinning;
}

TEST(Thinning, HopsKeepTheGuaranteeOfTheFirstChoice) {
  for (unsigned seed = 0; seed < 21; ++seed) {
    SCOPED_TRACE(seed);
    const std::vector<KdTree::Entry> cloud = rough_cloud(seed);
    const auto gap_of = [&](std::int64_t row, const std::vector<std::int64_t>& kept) {
      double least2 = HUGE_VAL;
      for (const std::int64_t other : kept) {
        if (other != row) least2 = std::min(least2, distance2(cloud[row].place, cloud[other].place));
      }
      return std::sqrt(least2);
    };
    const auto closest_of = [&](const std::vector<std::int64_t>& kept) {
      double closest = HUGE_VAL;
      for (const std::int64_t row : kept) closest = std::min(closest, gap_of(row, kept));
      return closest;
    };
    const std::int64_t count = 2 + 7 * seed;
    const double first =
        closest_of(finished(cloud, {.points = count, .seed = seed, .finish = Finish::none}).rows());
    const Thinning thinning = finished(cloud, {.points = count, .seed = seed});
    const std::vector<std::int64_t> kept = thinning.rows();
    ASSERT_EQ(std::ssize(kept), count);
    EXPECT_GE(closest_of(kept), first);
    std::int64_t uncovered = 0;
    for (std::int64_t row = 0; row < std::ssize(cloud); ++row)
      uncovered += !std::ranges::binary_search(kept, row) && gap_of(row, kept) > 1.2 * first ? 1 : 0;
    EXPECT_LE(uncovered, thinning.outliers());
    EXPECT_LE(100 * thinning.outliers(), std::ssize(cloud));
  }
}

// The halves of a sheet in space have equal areas, though one has four times the points.
TEST(Thinning, ProbesWeighTheirShareOfTheCloudsExtent) {
  const PointSet sheet = test::white_noise({Domain::box, 2}, 10000, 1);
  CloudCells cells{.closest = 0.1, .farthest = 0.12};
  for (std::int32_t i = 0; i < 10000; ++i) {
    Position place{sheet[i][0] / 2 + (i % 5 == 0 ? 0.5 : 0), sheet[i][1], 7};
    if (i < 100) {
      const std::div_t step = std::div(i, 10);
      place = {0.05 + 0.1 * step.quot, 0.05 + 0.1 * step.rem, 7};
      cells.sites.push_back(i);
    }
    cells.places.insert(cells.places.end(), place.begin(), place.end());
    cells.owners.push_back(10 * static_cast<int>(10 * place[0]) + static_cast<int>(10 * place[1]));
  }
  cells.rows.resize(10000);
  cells.weights.resize(10000);
  CellLists(cells).weigh_by_space();
  std::array<double, 2> halves{};
  for (std::size_t i = 0; i < 10000; ++i) halves[cells.place_of(i)[0] < 0.5 ? 0 : 1] += cells.weights[i];
  EXPECT_NEAR(halves[0] / halves[1], 1, 0.08);  // at the border, the dense half makes the other lighter
}

}  // namespace
}  // namespace bluecap
