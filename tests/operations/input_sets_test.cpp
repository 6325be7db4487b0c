#include "operations/input_sets.hpp"

#include "support/support.hpp"

namespace bluecap {
namespace {

using namespace operations;
using test::world;

RawPoints source(const std::string& name, const std::vector<double>& xy, std::int64_t sets = 1) {
  RawPoints raw{name, sets, std::ssize(xy) / 2 / sets, 2, [xy](Range points) {
                  return std::vector(xy.begin() + 2 * points.first, xy.begin() + 2 * points.last);
                }};
  for (std::int64_t i = 0; i < raw.points * sets; ++i) raw.lines.push_back(i + 1);
  return raw;
}

std::vector<double> placed(const RawPoints& raw, const Placement& placement, Range points) {
  return read_mapped(raw, choose_mapping(raw, placement), points, InUnits::of_space, "");
}

TEST(Placement, OneWrapsOnTheTorusAndOutsidersNeedRescaling) {
  RawPoints raw = source("f", {1, 0.5, 0.25, 1});
  EXPECT_EQ(placed(raw, {}, {0, 2}), (std::vector{0.0, 0.5, 0.25, 0.0}));
  Placement placement;
  placement.domain = Domain::box;
  EXPECT_EQ(placed(raw, placement, {0, 1}), (std::vector{1.0, 0.5}));

  raw = source("f", {0, 0.5, -1, 0.5});
  EXPECT_TRUE(test::refuses([&] { placed(raw, {}, {0, 2}); }, "line 2: (-1, 0.5) is outside"));
  placement.bounds = {-1, 1};
  EXPECT_EQ(placed(raw, placement, {0, 2}), (std::vector{0.5, 0.75, 0.0, 0.75}));
}

TEST(InputSetsOnRanks, JoinsItsSourcesAndRefusesUnequalOnesOnEveryRank) {
  const std::vector<double> all = test::white_noise({}, 21, 1).coordinates;
  const PointReader reader = [&](const std::string& name) {
    if (name == "two") return source(name, {all.begin(), all.begin() + 28}, 2);
    return source(name, {all.begin() + (name == "one" ? 28 : 30), all.end()});
  };
  InputSets inputs(world(), {"two", "one"}, reader, {});
  EXPECT_EQ(inputs.shape().sets, 3);
  EXPECT_EQ(world().all_gather(inputs.read(world().share(21))), all);
  EXPECT_TRUE(test::refuses(
      [&] {
        InputSets(world(), {"two", "short"}, reader, {});
      },
      "short: it has 6 points, but two has 7"));
}

}  // namespace
}  // namespace bluecap
