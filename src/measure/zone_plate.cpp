#include "measure/zone_plate.hpp"

#include <numbers>
#include <numeric>

#include "geometry/kd_tree.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr int rings = 40;      // up to the frequency √n
constexpr int low_rings = 10;  // up to a quarter of it

class Plate {
 public:
  Plate(const PointSet& points, Filter filter, std::int64_t size)
      : tree_(points),
        filter_(filter),
        spacings_(std::sqrt(static_cast<double>(points.size()))),
        size_(size) {
    samples_.reserve(points.size());
    for (const KdTree::Entry& entry : tree_.entries()) samples_.push_back(wave(entry.place));
    for (std::int64_t pixel = 0; pixel < size; ++pixel)
      chirps_.push_back(filter_.filtered_chirp(std::numbers::pi / spacings_, centre(pixel) * spacings_));
  }

  double centre(std::int64_t pixel) const {
    return (static_cast<double>(pixel) + 0.5) / static_cast<double>(size_);
  }

  /// On a torus the set repeats past the image's border, and the plate goes on.
  double reconstructed(const Position& at) const {
    const double reach = filter_.radius() / spacings_;
    double sum = 0;
    double weights = 0;
    const auto is_near = [&](const Box& box, const Position& origin) {
      return std::max({box.low[0] - origin[0], origin[0] - box.high[0], box.low[1] - origin[1],
                       origin[1] - box.high[1]}) < reach;
    };
    tree_.search(at, is_near, [&](std::span<const KdTree::Entry> entries, const Position& origin) {
      const bool is_image = origin != at;
      for (const KdTree::Entry& entry : entries) {
        const double x = entry.place[0] - origin[0];
        const double y = entry.place[1] - origin[1];
        const double weight = filter_.weight(x * spacings_, y * spacings_);
        sum +=
            weight * (is_image ? wave({at[0] + x, at[1] + y, 0}) : samples_[&entry - tree_.entries().data()]);
        weights += weight;
      }
    });
    // Negative lobes can cancel the sum of the weights, in a void of white noise.
    weights = std::max(weights, filter_.usual_weight() / 4);
    return weights > 0 ? (1 + sum / weights) / 2 : 0.5;
  }

  /// The plate and the filter are both products of their parts along each axis.
  double truth(std::int64_t column, std::int64_t row) const {
    return (1 + (chirps_[column] * chirps_[row]).imag()) / 2;
  }

 private:
  double wave(const Position& place) const {
    return std::sin(std::numbers::pi * spacings_ * distance2(place, {}));
  }

  KdTree tree_;
  PlateFilter filter_;
  double spacings_;  ///< Along a side.
  std::int64_t size_;
  std::vector<double> samples_;               ///< At the tree's entries.
  std::vector<std::complex<double>> chirps_;  ///< At the pixels along a side.
};

/// By ring, and then for the far corner.
struct Errors {
  std::array<double, rings + 1> squares{};
  std::array<double, rings + 1> pixels{};

  double rms(int first, int last) const {
    return std::sqrt(std::accumulate(squares.begin() + first, squares.begin() + last, 0.0) /
                     std::accumulate(pixels.begin() + first, pixels.begin() + last, 0.0));
  }
};

Errors render_row(const Plate& plate, std::int64_t row, std::span<float> pixels) {
  Errors errors;
  for (std::int64_t column = 0; column < std::ssize(pixels); ++column) {
    const Position at{plate.centre(column), plate.centre(row), 0};
    const double value = plate.reconstructed(at);
    const int ring = std::min(static_cast<int>(std::sqrt(distance2(at, {})) * rings), rings);
    pixels[column] = static_cast<float>(value);
    errors.squares[ring] += std::pow(value - plate.truth(column, row), 2);
    errors.pixels[ring] += 1;
  }
  return errors;
}

}  // namespace

PlateRendering zone_plate(const Team& team, const PointSet& points, std::int64_t size, Filter filter,
                          Observer& observer) {
  const Plate plate(points, filter, size);
  const Range rows = team.share(size);
  std::vector<float> pixels(rows.size() * size);
  std::vector<Errors> errors(rows.size());
  const Partition passes{rows.size(), size * size / (std::int64_t{team.size()} << 15) + 1};
  for (std::int64_t pass = 0; pass < passes.parts; ++pass) {
    observer.progress(static_cast<double>(pass) / static_cast<double>(passes.parts), "zone plate");
    team.cancellation_point(observer);
    in_parallel(passes[pass].size(), [&](std::int64_t i) {
      const std::int64_t row = passes[pass].first + i;
      errors[row] = render_row(plate, rows.first + row, std::span(pixels).subspan(row * size, size));
    });
  }

  Errors sum;
  for (const Errors& row : team.all_gather(errors)) {
    std::ranges::transform(sum.squares, row.squares, sum.squares.begin(), std::plus());
    std::ranges::transform(sum.pixels, row.pixels, sum.pixels.begin(), std::plus());
  }
  const auto side = static_cast<std::size_t>(size);
  PlateRendering result{
      {side, side, 1, team.repartition(std::move(pixels), team.is_root() ? size * size : 0)},
      sum.rms(0, rings + 1),
      sum.rms(0, low_rings),
      {},
      {}};
  for (int ring = 0; ring < rings; ++ring) {
    if (sum.pixels[ring] == 0) continue;
    result.frequency.push_back((ring + 0.5) / rings);
    result.error.push_back(sum.rms(ring, ring + 1));
  }
  return result;
}

}  // namespace bluecap
