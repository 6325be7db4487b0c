#include <bluecap/bluecap.hpp>
#include <cmath>
#include <complex>
#include <numbers>

#include "support/support.hpp"

namespace bluecap {
namespace {

using std::numbers::pi;

Execution everyone() { return {test::world().handle()}; }

double share_left_of(const PointSet& points, double x) {
  double count = 0;
  for (std::size_t i = 0; i < points.size(); ++i) count += points[i][0] < x ? 1 : 0;
  return count / static_cast<double>(points.size());
}

TEST(ApiOnRanks, ADensityGridGivesTheBoxAndTheShares) {
  const DensityGrid grid{{2, 1, 1}, {3e200, 1e200}};
  const GenerateOptions options{.points = 600, .samples_per_site = 48, .density_grid = grid};
  const PointSet points = generate(options, everyone());
  EXPECT_EQ(points.space, (Space{Domain::box, 2, {1, 0.5, 1}}));
  EXPECT_NEAR(share_left_of(points, 0.5), 0.75, 0.01);
  EXPECT_EQ(points.coordinates, generate(options).coordinates);
  EXPECT_LT(
      analyze({points}, {.spectrum = false, .density_grid = options.density_grid}, everyone()).capacity_error,
      0.02);
  EXPECT_GT(analyze({points}, {.spectrum = false}, everyone()).capacity_error, 0.2);
}

TEST(ApiOnRanks, PointsInARegionKeepTheirUnits) {
  const Region strip{{-40, 10}, {40, 30}};
  const PointSet grid = generate({.points = 64, .method = Method::grid, .region = strip}, everyone());
  EXPECT_EQ(grid.region, strip);
  EXPECT_DOUBLE_EQ(grid[17][0], -32.5);
  EXPECT_DOUBLE_EQ(grid[17][1], 17.5);
  EXPECT_NEAR(analyze({grid}, {.spectrum = false}, everyone()).alpha, std::sqrt(std::sqrt(3) / 2), 1e-12);
}

TEST(ApiOnRanks, AStartKeepsItsOrder) {
  const PointSet start = generate({.points = 400, .method = Method::darts, .domain = Domain::box});
  const PointSet moved = generate({.samples_per_site = 48, .init = start}, everyone());
  ASSERT_EQ(moved.size(), 400U);
  EXPECT_EQ(moved.space, start.space);
  for (std::size_t i = 0; i < 400; ++i)
    EXPECT_LT(std::hypot(moved[i][0] - start[i][0], moved[i][1] - start[i][1]), 0.15);
  EXPECT_TRUE(
      test::refuses([&] { generate({.points = 300, .init = start}, everyone()); }, "it has 400 points"));
}

TEST(ApiOnRanks, ALargeSpectrumThatIsNotKeptHasTheSameCurves) {
  const PointSet points = generate(
      {.points = 3000, .method = Method::random, .domain = Domain::torus, .region = Region{{0, 0}, {1, 50}}},
      everyone());
  const Analysis whole =
      analyze({points}, {.spatial = false, .range = 4000, .keep_spectrum = true}, everyone());
  const Analysis strips = analyze({points}, {.spatial = false, .range = 4000}, everyone());
  EXPECT_TRUE(strips.spectrum.empty());
  ASSERT_EQ(strips.frequency, whole.frequency);
  for (std::size_t i = 0; i < whole.power.size(); ++i) EXPECT_NEAR(strips.power[i], whole.power[i], 1e-8);
  EXPECT_NE(strips.power, whole.power) << "strips round differently";
}

TEST(ApiOnRanks, TheSpectrumIsTheSumAtEachFrequency) {
  const PointSet points = test::white_noise({}, 50, 2);
  const Analysis analysis = analyze({points}, {.range = 4, .keep_spectrum = true}, everyone());
  ASSERT_EQ(analysis.spectrum.size(), 64U);
  for (int y = -4; y < 4; ++y) {
    for (int x = -4; x < 4; ++x) {
      std::complex<double> sum;
      for (int i = 0; i < 50; ++i) sum += std::polar(1.0, -2 * pi * (x * points[i][0] + y * points[i][1]));
      EXPECT_NEAR(analysis.spectrum[(y + 4) * 8 + x + 4], x == 0 && y == 0 ? 0 : std::norm(sum) / 50, 1e-8);
    }
  }
}

TEST(ApiOnRanks, StippleInksTheOpaqueDarkPart) {
  const Image picture{2, 1, 4, {0.5, 0.5, 0.5, 1, 0, 0, 0, 0}};
  const Stipple drawn = stipple(picture, {.points = 200, .samples_per_site = 48}, everyone());
  EXPECT_EQ(share_left_of(drawn.dots, 0.5), 1);
  EXPECT_NEAR(200 * pi * drawn.radius * drawn.radius, 0.5 * 0.25, 1e-6);
}

TEST(ApiOnRanks, TheLightsOfAPlainSkySumToItsIntegral) {
  Image sky{8, 4, 3};
  for (int pixel = 0; pixel < 32; ++pixel) sky.values.insert(sky.values.end(), {2, 1, 0.5});
  const Lights lights = envmap(sky, {.points = 50}, everyone());
  ASSERT_EQ(lights.powers.size(), 50U);
  EXPECT_EQ(lights.directions.space.domain, Domain::sphere);
  for (const auto& power : lights.powers) EXPECT_NEAR(power[0], 2 * 4 * pi / 50, 1e-6);
}

TEST(ApiOnRanks, AssignFillsEachCapacity) {
  const Space box{Domain::box, 2};
  const PointSet sites{box, {0, 0, 1, 0}};
  const PointSet samples{box, {0.25, 0, 0.125, 0, 1, 0}};
  const Labels labels = assign(sites, samples, {{1, 2}}, everyone());
  EXPECT_EQ(labels.sites, (std::vector<std::int64_t>{1, 0, 1}));
  EXPECT_DOUBLE_EQ(labels.energy, 0.75 * 0.75 + 0.125 * 0.125);
  EXPECT_TRUE(test::refuses([&] { assign(sites, samples, {{4, -1}}, everyone()); }, "a capacity is -1"));
}

TEST(ApiOnRanks, BlueNoiseRendersTheZonePlateBetterThanWhite) {
  const Zoneplate blue = zoneplate(generate({.samples_per_site = 48}), {}, everyone());
  EXPECT_EQ(blue.image.values.size(), 1024U);
  EXPECT_LT(2 * blue.low_frequency_rmse, zoneplate(test::white_noise({}, 1024, 1)).low_frequency_rmse);
}

TEST(ApiOnRanks, OneRankCancelsAllAndProgressRises) {
  const bool last = test::world().rank() == test::world().size() - 1;
  for (const Method method : {Method::ccvt, Method::lloyd}) {
    std::vector<double> fractions;
    Execution execution = everyone();
    execution.progress = [&](double fraction, std::string_view) { fractions.push_back(fraction); };
    execution.cancel = [&] { return last && fractions.size() > 3; };
    EXPECT_THROW(generate({.method = method}, execution), Cancelled);
    EXPECT_LT(fractions.size(), 8U);
    EXPECT_TRUE(std::ranges::is_sorted(fractions));
    EXPECT_GT(fractions.back(), 0);
  }
}

TEST(ApiOnRanks, AnExceptionFromACallbackReachesItsOwnRank) {
  Execution execution = everyone();
  if (test::world().is_root()) {
    execution.progress = [](double, std::string_view) { throw std::domain_error("mine"); };
    EXPECT_THROW(generate({}, execution), std::domain_error);
  } else {
    EXPECT_THROW(generate({}, execution), Cancelled);
  }
}

TEST(ApiOnRanks, AMeshGivesPointsOnItsFacesAndTheirFigures) {
  const Mesh roof{{{0, 0, 0}, {4, 0, 0}, {0, 3, 0}, {0, 0, 1}}, {{0, 1, 2}, {0, 3, 1}}};
  const GenerateOptions options{.points = 200, .samples_per_site = 32, .mesh = roof};
  const PointSet points = generate(options, everyone());
  EXPECT_EQ(points.coordinates, generate(options).coordinates);
  const std::vector<SurfacePoint> located = locate(roof, points);
  EXPECT_NEAR(static_cast<double>(std::ranges::count(located, 1, &SurfacePoint::face)), 50, 5);
  for (std::size_t i = 0; i < points.size(); ++i) {
    EXPECT_NEAR(4 * located[i].barycentric[1 + located[i].face], points[i][0], 1e-12);
    EXPECT_EQ(located[i].normal[2 - located[i].face], 1);
  }
  const Analysis figures = analyze({points}, {.range = 2, .mesh = roof}, everyone());
  EXPECT_GT(figures.mean_distance, 0.8);
  EXPECT_LT(figures.power.at(0), 0.05);
  EXPECT_TRUE(test::refuses([] { generate({.mesh = Mesh{{{}}, {{0, 1, 2}}}}); }, "index 1"));
}

TEST(ApiOnRanks, AStealthySetIsSilentAndAPenChoosesTheCount) {
  const PointSet silent = generate({.points = 300, .method = Method::stealthy}, everyone());
  const Analysis figures = analyze({silent}, {.spectrum = false, .cutoff = 0.7}, everyone());
  EXPECT_LE(figures.band_power, 1e-14);
  EXPECT_GE(figures.alpha, 0.8);

  const Image grey{1, 1, 1, {0.75}};
  const Stipple dots =
      stipple(grey, {.samples_per_site = 16, .radius = {{0.01, 0.05}}, .order = Order::tour}, everyone());
  ASSERT_EQ(std::ssize(dots.radii), std::lround(0.25 / (pi * 0.02 * 0.02)));
  EXPECT_NEAR(dots.radii.back(), 0.02, 1e-9);
}

TEST(Api, WarnsAndRefusesInItsOwnWords) {
  std::string warning;
  analyze({test::white_noise({}, 50, 2)}, {}, {.warn = [&](std::string_view message) { warning = message; }});
  EXPECT_NE(warning.find("coarse"), std::string::npos);
  EXPECT_TRUE(test::refuses([] { stipple({1, 1, 1, {1}}, {.points = 5}); }, "set .white = 1"));
  EXPECT_TRUE(test::refuses([] { stipple({2, 2, 1, {1}}, {.points = 5}); }, "1 values are not 2 x 2 pixels"));
  const DensityGrid with_nan{{2, 1, 1}, {1, NAN}};
  EXPECT_TRUE(test::refuses([&] { generate({.density_grid = with_nan}); }, "value 1 is nan"));
  EXPECT_TRUE(test::refuses([] { analyze({{{}, {0.5, 0.5, 2, 0.5}}}); }, "point 1: (2, 0.5) is outside"));
}

}  // namespace
}  // namespace bluecap
