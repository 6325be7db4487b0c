#include "geometry/geometry.hpp"

#include <numbers>

#include "support/support.hpp"

namespace bluecap {
namespace {

TEST(Geometry, AnswersForEachKindOfDomain) {
  const Geometry torus({Domain::torus, 2});
  const Geometry box({Domain::box, 2, {1, 0.5, 1}});
  const Geometry sphere({Domain::sphere, 3});
  EXPECT_EQ(torus.displacement({0.875, 0.25, 0}, {0.125, 0.5, 0}), (Position{0.25, 0.25, 0}));
  EXPECT_EQ(box.displacement({0.875, 0.25, 0}, {0.125, 0.5, 0}), (Position{-0.75, 0.25, 0}));
  EXPECT_EQ(torus.project({-0.25, 1, 0}), (Position{0.75, 0, 0}));
  EXPECT_EQ(torus.project({-1e-20, 0, 0}), Position());
  EXPECT_EQ(box.project({-0.25, 1, 0}), (Position{0, 0.5, 0}));
  EXPECT_EQ(sphere.project({0, 0, -4}), (Position{0, 0, -1}));
  EXPECT_EQ(torus.image_shifts().size(), 9U);
  EXPECT_EQ(box.image_shifts().size(), 1U);
  EXPECT_EQ(box.measure(), 0.5);
  EXPECT_DOUBLE_EQ(sphere.geodesic(2), std::numbers::pi);
  EXPECT_EQ(sphere.intrinsic_dim(), 2);
  EXPECT_FALSE(Geometry({Domain::sphere, 2}).is_valid());
}

}  // namespace
}  // namespace bluecap
