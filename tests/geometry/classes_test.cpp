#include "geometry/classes.hpp"

#include <numeric>

#include "geometry/class_column.hpp"
#include "geometry/masses.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

using Counts = std::vector<std::int64_t>;

/// Returns 1D points, each of which lies at its own index.
RawPoints numbered_points(std::int64_t sets, std::int64_t points, const std::vector<double>& column = {}) {
  RawPoints raw{.name = "some", .sets = sets, .points = points, .dim = 1};
  raw.read = [](Range wanted) {
    std::vector<double> places(wanted.size());
    std::iota(places.begin(), places.end(), wanted.first);
    return places;
  };
  if (!column.empty())
    raw.read_table = [column](const RawPoints&) { return table_of_attributes({class_attribute(column)}); };
  return raw;
}

TEST(Classes, TheColumnRunsOverSetsAndSkipsEmptyClasses) {
  const Classes classes{{2, 0, 1, 0}};
  EXPECT_EQ(classes.column({1, 7}), (Counts{0, 2, 0, 0, 2, 0}));
  EXPECT_TRUE(classes.column({3, 3}).empty());
  EXPECT_EQ(classes.points_of(1).size(), 0);
  EXPECT_EQ(classes.points_of(2).first, 2);
}

TEST(Classes, ALoadHasItsGasFirst) {
  EXPECT_EQ(Classes::of_load(0, 5), Classes());
  EXPECT_EQ(Classes::of_load(2, 5), (Classes{{2, 3}, true}));
  EXPECT_FALSE(Classes::of_load(5, 5).are_listed());
  EXPECT_TRUE(test::refuses([] { Classes::of_load(6, 5); }, "from 0 to the 5 points"));
}

TEST(Classes, EachHasATypeAndAMass) {
  EXPECT_EQ(Classes().type_of(0), 1);
  EXPECT_EQ((Classes{{1, 1, 1}, true, true}.type_of(2)), 2);
  EXPECT_EQ((Classes{{1, 1, 1}, false, true}.type_of(2)), 3);
  EXPECT_EQ((Classes{{1, 1, 1}, true, false}.type_of(2)), 1);
  Shape shape({}, 1, 6, {{2, 0, 4}});
  shape.masses = {1, 1, 1};
  EXPECT_EQ(particle_masses(shape), (std::vector{0.5, 0.0, 0.25}));
}

TEST(Classes, AColumnIsSortedOnlyIfEverySetAscendsFromZero) {
  const auto counts_of = [](const std::vector<double>& column) {
    const RawPoints raw = numbered_points(2, 3, column);
    return classes_if_sorted(raw, classes_if_any(raw)).counts;
  };
  EXPECT_EQ(counts_of({0, 0, 1, 0, 0, 1}), (Counts{2, 1}));
  EXPECT_EQ(counts_of({0, 0, 1, 0, 1, 1}), Counts());
  EXPECT_EQ(counts_of({0, 1, 0, 0, 1, 0}), Counts());
  EXPECT_EQ(counts_of({0, 0, 2, 0, 0, 2}), Counts());
  EXPECT_EQ(counts_of({1, 1, 2, 1, 1, 2}), Counts());
  for (const double bad : {-1.0, 0.5, 64.0, HUGE_VAL})
    EXPECT_FALSE(classes_if_any(numbered_points(1, 2, {0, bad})));
}

TEST(Classes, OneClassIsReadAcrossTheSets) {
  RawPoints sorted = numbered_points(3, 5);
  sorted.classes = {{1, 2, 0, 2}};
  EXPECT_EQ(one_class_of(sorted, 1).read({1, 5}), (std::vector<double>{2, 6, 7, 11}));
  EXPECT_TRUE(test::refuses([&] { one_class_of(sorted, 0); }, "class 0 has 1 point"));
  for (const int absent : {-1, 2, 4})
    EXPECT_TRUE(test::refuses([&] { one_class_of(sorted, absent); }, "it has the classes 0, 1, 3"));
  EXPECT_EQ(one_class_of(numbered_points(2, 3, {1, 0, 1, 1, 1, 0}), 1).read({0, 4}),
            (std::vector<double>{0, 2, 3, 4}));
  EXPECT_TRUE(test::refuses(
      [] {
        one_class_of(numbered_points(2, 3, {1, 0, 1, 1, 1, 1}), 1);
      },
      "3 points in set 1"));
}

}  // namespace
}  // namespace bluecap
