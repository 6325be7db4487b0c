#include "measure/zone_plate.hpp"

#include <complex>
#include <numbers>

#include "geometry/kd_tree.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

class Plate {
 public:
  explicit Plate(const PointSet& points)
      : tree_(points),
        chirp_(std::numbers::pi * std::sqrt(static_cast<double>(points.size()))),
        variance_(0.25 / static_cast<double>(points.size())) {}

  /// On a torus the set repeats past the image's border, and the plate goes on.
  double reconstructed(double x, double y) const {
    const double reach2 = 25 * variance_;
    double sum = 0;
    double weights = 0;
    tree_.search(
        {x, y, 0}, [&](const Box& box, const Position& origin) { return box.distance2(origin) < reach2; },
        [&](std::span<const KdTree::Entry> entries, const Position& origin) {
          for (const auto& [place, index] : entries) {
            const double gap2 = distance2(place, origin);
            if (gap2 >= reach2) continue;
            const double weight = std::exp(-gap2 / (2 * variance_));
            sum += weight * std::sin(chirp_ * distance2(place, {origin[0] - x, origin[1] - y, 0}));
            weights += weight;
          }
        });
    return weights > 0 ? (1 + sum / weights) / 2 : 0.5;
  }

  /// A Gaussian turns exp(iar²) into exp(iar²/q)/q, where q = 1 − 2iaσ².
  double truth(double x, double y) const {
    const std::complex<double> q(1, -2 * chirp_ * variance_);
    return (1 + (std::exp(std::complex<double>(0, chirp_ * (x * x + y * y)) / q) / q).imag()) / 2;
  }

 private:
  KdTree tree_;
  double chirp_;
  double variance_;
};

}  // namespace

PlateRendering zone_plate(const Team& team, const PointSet& points, std::int64_t size, Observer& observer) {
  const Plate plate(points);
  const Range rows = team.share(size);
  const auto centre = [&](std::int64_t pixel) {
    return (static_cast<double>(pixel) + 0.5) / static_cast<double>(size);
  };
  struct Errors {
    double all = 0, low = 0, low_pixels = 0;
  };
  std::vector<float> pixels(rows.size() * size);
  std::vector<Errors> errors(rows.size());
  const auto render = [&](std::int64_t row) {
    const double y = centre(rows.first + row);
    for (std::int64_t column = 0; column < size; ++column) {
      const double x = centre(column);
      const double value = plate.reconstructed(x, y);
      const double error = value - plate.truth(x, y);
      const double low = x * x + y * y < 0.25 * 0.25 ? 1 : 0;
      pixels[row * size + column] = static_cast<float>(value);
      errors[row] = {errors[row].all + error * error, errors[row].low + low * error * error,
                     errors[row].low_pixels + low};
    }
  };
  const Partition passes{rows.size(), size * size / (std::int64_t{team.size()} << 15) + 1};
  for (std::int64_t pass = 0; pass < passes.parts; ++pass) {
    observer.progress(static_cast<double>(pass) / static_cast<double>(passes.parts), "zone plate");
    team.cancellation_point(observer);
    in_parallel(passes[pass].size(), [&](std::int64_t i) { render(passes[pass].first + i); });
  }

  Errors sum;
  for (const Errors& row : team.all_gather(errors)) {
    sum = {sum.all + row.all, sum.low + row.low, sum.low_pixels + row.low_pixels};
  }
  const auto side = static_cast<std::size_t>(size);
  return {{side, side, 1, team.repartition(std::move(pixels), team.is_root() ? size * size : 0)},
          std::sqrt(sum.all) / static_cast<double>(size),
          std::sqrt(sum.low / sum.low_pixels)};
}

}  // namespace bluecap
