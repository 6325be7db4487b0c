#include "samplers/set_maker.hpp"

#include <set>

#include "samplers/lattices.hpp"
#include "samplers/sequences.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

PointSet make(const Team& team, Method method, std::int64_t points,
              std::optional<std::int64_t> iterations = 5) {
  const UniformDensity density(Space{});
  SetMaker maker(team,
                 {.method = method, .points = points, .samples_per_site = 16, .max_iterations = iterations},
                 density, 0);
  for (Observer silent; !maker.finished();) maker.advance(silent);
  return {{}, team.all_gather(maker.coordinates())};
}

double alpha_of(const PointSet& points) {
  const KdTree tree(points);
  double least = 1;
  for (const auto& entry : tree.entries()) least = std::min(least, tree.nearest_distance(entry));
  return least / Geometry(points.space).packing_distance(points.size());
}

TEST(SetMakerOnRanks, EveryMethodGivesItsPointsWhateverTheRanks) {
  for (std::size_t index = 0; index < method_names.size(); ++index) {
    const auto method = static_cast<Method>(index);
    const std::int64_t n = method == Method::hex ? 224 : 225;
    const PointSet points = make(test::world(), method, n);
    EXPECT_EQ(std::ssize(points), n) << name_of(method);
    EXPECT_EQ(points.coordinates, make(Team(), method, n).coordinates) << name_of(method);
    EXPECT_TRUE(std::ranges::all_of(points.coordinates, [](double x) { return x >= 0 && x < 1; }));
  }
}

TEST(Baselines, HaveTheirKnownSpacing) {
  EXPECT_NEAR(alpha_of(make({}, Method::grid, 64)), std::sqrt(std::sqrt(3) / 2), 1e-12);
  EXPECT_GT(alpha_of(make({}, Method::hex, 224)), 0.99);
  EXPECT_GT(alpha_of(make({}, Method::rank1, 1021)), 0.95);
  EXPECT_NEAR(alpha_of(make({}, Method::darts, 1000)), 0.7525, 0.0025);
  for (std::int64_t n = 1; n < 12; ++n) EXPECT_EQ(std::ssize(make({}, Method::darts, n)), n);
}

TEST(Baselines, ALatticeNamesTheCountsThatItCanHave) {
  EXPECT_TRUE(test::refuses([] { grid_side(1000, 2); }, "961 and 1024"));
  EXPECT_TRUE(test::refuses([] { grid_side(1024, 3); }, "1000 and 1331"));
  EXPECT_TRUE(test::refuses([] { hex_layout(1000); }, "986 and 1020"));
}

TEST(Sequences, StartAsPublishedAndSobolIsANet) {
  EXPECT_EQ(halton(5), (Position{5.0 / 8, 7.0 / 9, 1.0 / 25}));
  EXPECT_EQ(sobol(4), (Position{0.125, 0.625, 0.375}));
  for (int bits = 0; bits <= 8; ++bits) {
    std::set<std::pair<int, int>> boxes;
    for (std::uint32_t i = 0; i < 256; ++i)
      boxes.emplace(sobol(i)[0] * (1 << bits), sobol(i)[1] * (256 >> bits));
    EXPECT_EQ(boxes.size(), 256U);
  }
}

TEST(Lloyd, LowersItsEnergyToTheQuadrantsOfASquare) {
  const UniformDensity box({Domain::box, 2});
  Lloyd lloyd(Team(), box, {}, {{box.space(), {0.1, 0.2, 0.7, 0.3, 0.2, 0.9, 0.6, 0.6}}, {}, false});
  for (Observer silent; !lloyd.finished();) lloyd.advance(silent);
  for (const double x : lloyd.sites()) EXPECT_NEAR(std::abs(x - 0.5), 0.25, 1e-3);
  EXPECT_TRUE(std::ranges::is_sorted(lloyd.state().history, std::greater(), &Iteration::energy));
  EXPECT_NEAR(lloyd.state().history.back().energy, 1.0 / 24, 1e-6);
}

}  // namespace
}  // namespace bluecap
