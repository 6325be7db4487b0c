#include "density/surface.hpp"

#include <gtest/gtest.h>

#include <random>

namespace bluecap {
namespace {

// The triangles cross each other, and their sizes differ a hundredfold.
TEST(Surface, FindsTheNearestFaceAndPieceAsTryingAllDoes) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> unit;
  const auto anywhere = [&] { return Position{unit(engine), unit(engine), unit(engine)}; };
  Mesh soup;
  for (std::int32_t first = 0; first < 3 * 101; first += 3) {
    const Position corner = anywhere();
    const double size = std::pow(0.01, unit(engine));
    for (int i = 0; i < 3; ++i) soup.vertices.push_back(between(corner, anywhere(), size));
    soup.triangles.push_back({first, first + 1, first + 2});
  }
  const Surface surface(std::make_shared<Mesh>(soup), 1);
  for (int trial = 0; trial < 200; ++trial) {
    const Position place = anywhere();
    double least2 = HUGE_VAL;
    for (std::size_t face = 0; face < soup.triangles.size(); ++face) {
      const Triangle triangle = surface.triangle(face);
      least2 = std::min(least2, distance2(triangle.at(triangle.nearest(place)), place));
    }
    EXPECT_EQ(distance2(surface.place_of(surface.nearest(place)), place), least2);

    const auto pieces = surface.pieces();
    const auto gap2 = [&](const Surface::Piece& piece) { return distance2(piece.at(0.5, 0.5), place); };
    EXPECT_EQ(gap2(pieces[surface.piece_near(place)]), gap2(std::ranges::min(pieces, {}, gap2)));
  }
}

}  // namespace
}  // namespace bluecap
