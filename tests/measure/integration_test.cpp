#include "measure/integration/integration.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <vector>

#include "measure/integration/discrepancy.hpp"
#include "support/sets.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

IntegrationFigures integrated(const std::vector<PointSet>& sets, const Team& team = Team()) {
  return integration_figures(test::source_of(team, sets), test::silent);
}

/// The points lie at the centres of `side` cells along each axis.
PointSet centred_grid(int dim, int side) {
  PointSet points{{Domain::torus, dim}, {}};
  for (int i = 0; i < std::pow(side, dim); ++i) {
    for (int axis = 0, rest = i; axis < dim; ++axis, rest /= side)
      points.coordinates.push_back((rest % side + 0.5) / side);
  }
  return points;
}

/// Returns the mean of `term` over all ordered pairs, among which each point is paired with itself too.
template <class Term>
double mean_over_pairs(const PointSet& points, const Term& term) {
  long double sum = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < points.size(); ++j)
      sum += term(position_of(points, i), position_of(points, j));
  }
  return static_cast<double>(sum / std::pow(points.size(), 2));
}

double discrepancy_by_pairs(const PointSet& points) {
  const int dim = points.space.dim;
  return std::sqrt(mean_over_pairs(points, [&](const Position& a, const Position& b) {
    double overlap = 1;
    double mixed = 2;
    for (int axis = 0; axis < dim; ++axis) {
      overlap *= 1 - std::max(a[axis], b[axis]);
      mixed *= (1 - a[axis] * a[axis]) / 2;
    }
    return overlap - mixed + std::pow(3, -dim);
  }));
}

/// `overlap` takes a distance. It gives the function's autocorrelation there, over its squared integral.
template <class Overlap>
double error_by_pairs(const PointSet& points, const Overlap& overlap) {
  const Geometry torus(points.space);
  return std::sqrt(mean_over_pairs(points, [&](const Position& a, const Position& b) {
    return overlap(length(torus.displacement(a, b))) - 1;
  }));
}

double gaussian_overlap(int dim, double distance) {
  return std::exp(-100 * distance * distance) / std::pow(std::numbers::pi / 100, dim / 2.0);
}

double disc_overlap(int dim, double distance) {
  using std::numbers::pi;
  const double t = std::min(2 * distance, 1.0);
  return std::array{2 * (1 - t), 32 / (pi * pi) * (std::acos(t) - t * std::sqrt(1 - t * t)),
                    24 / pi * (2 + t) * (1 - t) * (1 - t)}[dim - 1];
}

TEST(Integration, AgreesWithTheSumsOverPairs) {
  for (const int dim : {1, 2, 3}) {
    const Space torus{Domain::torus, dim};
    PointSet cluster = test::white_noise(torus, 50, 1);
    for (double& x : cluster.coordinates) x = std::fmod(0.99 + x / 50, 1);
    const PointSet duplicates{torus, std::vector<double>(7 * dim, 0.0)};
    for (const PointSet& points : {test::white_noise(torus, 2, 2), test::white_noise(torus, 301, 3), cluster,
                                   duplicates, centred_grid(dim, 7)}) {
      SCOPED_TRACE(testing::Message() << points.size() << " points in " << dim << "D");
      const IntegrationFigures found = integrated({points});
      EXPECT_NEAR(found.discrepancy.value() / discrepancy_by_pairs(points), 1, 1e-10);
      const double gaussian = error_by_pairs(points, [&](double r) { return gaussian_overlap(dim, r); });
      EXPECT_NEAR(found.gaussian_error.value() / gaussian, 1, 1e-8);
      const double disc = error_by_pairs(points, [&](double r) { return disc_overlap(dim, r); });
      EXPECT_NEAR(found.disc_error.value() / disc, 1, 0.003);
    }
  }
}

TEST(Integration, TheIntervalsErrorIsExactWhereFewShiftsHaveOne) {
  PointSet points = centred_grid(1, 1000);
  points.coordinates[3] += 1e-7;  // so the count is off by one at the shifts of two such stretches
  EXPECT_NEAR(integrated({points}).disc_error.value() * 500 / std::sqrt(2e-7), 1, 1e-6);
}

TEST(Integration, AGridsGaussianErrorIsThatOfItsFirstPeaks) {
  const double first_peak = std::exp(-2 * std::pow(std::numbers::pi * 0.05 * 20, 2));
  EXPECT_NEAR(integrated({centred_grid(2, 20)}).gaussian_error.value() / (2 * first_peak), 1, 1e-5);
  EXPECT_LT(integrated({centred_grid(2, 64)}).gaussian_error.value(), 1e-13);
}

TEST(Integration, ALatticeThatIsInStepWithTheDiscsCentresIsMeasuredWell) {
  // The grid has as many rows as one helix has turns, and the rows of each other lattice run along a helix.
  std::vector<PointSet> lattices{centred_grid(2, 127)};
  constexpr int n = 4099;
  for (const int step : {107, 127, 149}) {
    std::vector<double>& coordinates = lattices.emplace_back().coordinates;
    for (int i = 0; i < n; ++i)
      coordinates.insert(coordinates.end(), {1.0 * (i * step % n) / n, 1.0 * i / n});
  }
  for (const PointSet& points : lattices) {
    const Geometry torus(points.space);
    double sum = 0;  // every point of a lattice has the same pairs
    for (std::size_t i = 0; i < points.size(); ++i)
      sum += disc_overlap(2, length(torus.displacement(position_of(points, 0), position_of(points, i)))) - 1;
    EXPECT_NEAR(integrated({points}).disc_error.value() / std::sqrt(sum / static_cast<double>(points.size())),
                1, 0.01);
  }
}

TEST(Integration, TheDiscrepancyOfALargeHammersleySetIsHaltonAndZarembas) {
  constexpr int bits = 17;
  constexpr double n = 1 << bits;
  PointSet points;
  for (int i = 0; i < n; ++i) {
    int reversed = 0;
    for (int bit = 0; bit < bits; ++bit) reversed = 2 * reversed + (i >> bit & 1);
    points.coordinates.insert(points.coordinates.end(), {i / n, reversed / n});
  }
  const double square =
      bits * bits / 64.0 + 29 * bits / 192.0 + 3 / 8.0 - bits / (16 * n) + 1 / (4 * n) - 1 / (72 * n * n);
  EXPECT_NEAR(star_discrepancy(points) * n / std::sqrt(square), 1, 1e-8);
}

TEST(IntegrationOnRanks, TheBitsDoNotDependOnTheRanks) {
  struct Case {
    int dim;
    std::size_t points;
    unsigned sets;
  };
  for (const auto [dim, points, count] :
       {Case{1, 70'000, 1}, {1, 2, 1}, {2, 2, 1}, {2, 100, 6}, {3, 200, 2}}) {
    std::vector<PointSet> sets(count);
    for (unsigned set = 0; set < count; ++set)
      sets[set] = test::white_noise({Domain::torus, dim}, points, set);
    const IntegrationFigures alone = integrated(sets);
    const IntegrationFigures shared = integrated(sets, test::world());
    EXPECT_EQ(shared.discrepancy.value(), alone.discrepancy.value());
    EXPECT_EQ(shared.gaussian_error.value(), alone.gaussian_error.value());
    EXPECT_EQ(shared.disc_error.value(), alone.disc_error.value());
  }
}

}  // namespace
}  // namespace bluecap
