#include "samplers/finishing/strokes.hpp"

#include <complex>
#include <numbers>

#include "geometry/raster.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

bool has_ink_at(const Density& density, const Position& place) {
  return !density.vanishes_at(density.geometry().project(place));
}

/// Whether most of the disc that reaches to the nearest point is blank. At the edge of a shape a fifth is,
/// and in its corner under two fifths.
bool is_on_stroke(const Density& density, const Position& place, double nearest) {
  constexpr int probes = 64;
  static const auto sunflower = [] {
    std::array<Position, probes> disc{};
    for (int i = 0; i < probes; ++i) {
      const auto probe =
          std::polar(std::sqrt((i + 0.5) / probes), 2 * std::numbers::pi * std::numbers::phi * i);
      disc[i] = {probe.real(), probe.imag(), 0};
    }
    return disc;
  }();
  int blank = 0;
  for (int i = 0; i < probes && i - blank < probes / 2; ++i)
    blank += has_ink_at(density, advanced(place, sunflower[i], nearest)) ? 0 : 1;
  return blank > probes / 2;
}

/// On a curve the ink passes a little to one side of the straight way.
bool has_ink_along(const Density& density, const Position& from, const Position& way) {
  return std::ranges::all_of(std::array{0.5, 0.3, 0.7}, [&](double along) {
    return std::ranges::any_of(std::array{0.0, 0.05, -0.05, 0.1, -0.1}, [&](double across) {
      return has_ink_at(density, advanced(advanced(from, way, along), {-way[1], way[0], 0}, across));
    });
  });
}

}  // namespace

bool may_have_strokes(const Density& density) {
  const Raster* const raster = density.raster();
  return raster != nullptr && density.geometry().dim() == 2 && std::ranges::min(raster->values) == 0;
}

bool find_strokes(const DistributedPoints& points, const Density& density, double reach,
                  std::span<char> on_stroke, Observer& observer) {
  // Two points that have ended close together must not pass for being in a wide patch.
  const double least = std::min(density.packing_distance(points.size()), reach);
  in_blocks(points.team(), observer, std::ssize(on_stroke), 4096, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      const KdTree::Entry& point = points.owned()[i];
      const double nearest = std::clamp(points.tree().nearest_distance(point), least, reach);
      on_stroke[i] = is_on_stroke(density, point.place, nearest) ? 1 : 0;
    }
  });
  // Any photograph with a white ground has a few, among its specks and hairs.
  return points.team().total(std::ranges::count(on_stroke, 1)) >= points.size() / 50 + 3;
}

std::optional<std::array<std::size_t, 2>> neighbours_on_stroke(const Density& density, const Position& place,
                                                               std::span<const Position> neighbours) {
  std::vector<std::size_t> joined;
  for (std::size_t i = 0; i < neighbours.size(); ++i) {
    const auto lies_between = [&](const Position& other) {
      return dot(other, difference(other, neighbours[i])) < 0;
    };
    if (std::ranges::none_of(neighbours.first(i), lies_between) &&
        has_ink_along(density, place, neighbours[i]))
      joined.push_back(i);
  }
  if (joined.size() != 2) return {};
  const Position& a = neighbours[joined[0]];
  const Position& b = neighbours[joined[1]];
  constexpr double sharpest_turn = 0.7;  // the cosine of 45°
  if (!(dot(a, b) < -sharpest_turn * length(a) * length(b))) return {};
  return std::array{joined[0], joined[1]};
}

}  // namespace bluecap
