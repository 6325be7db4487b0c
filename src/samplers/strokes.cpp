#include "samplers/strokes.hpp"

#include <complex>
#include <numbers>
#include <optional>

#include "density/cell_integrator.hpp"
#include "parallel/cancellable.hpp"
#include "parallel/neighbourhoods.hpp"

namespace bluecap {
namespace {

constexpr int steps = 60;
constexpr double overshoot = 1.7;
constexpr double halo_width = 4;  // in d_max

/// Whether most of the disc that reaches to the nearest site is blank. At the edge of a shape a fifth is, and
/// in its corner under two fifths.
bool is_on_stroke(const Density& density, const Position& site, double nearest) {
  constexpr int probes = 64;
  static const auto sunflower = [] {
    std::array<std::complex<double>, probes> disc;
    for (int i = 0; i < probes; ++i)
      disc[i] = std::polar(std::sqrt((i + 0.5) / probes), 2 * std::numbers::pi * std::numbers::phi * i);
    return disc;
  }();
  int blank = 0;
  for (int i = 0; i < probes && i - blank < probes / 2; ++i) {
    const Position probe{site[0] + nearest * sunflower[i].real(), site[1] + nearest * sunflower[i].imag(), 0};
    blank += density.vanishes_at(density.geometry().project(probe)) ? 1 : 0;
  }
  return blank > probes / 2;
}

/// The offsets of a site's two neighbours along its stroke, unless the stroke ends, forks or turns sharply
/// there.
std::optional<std::array<Vector2, 2>> along_stroke(const Density& density, const Position& site,
                                                   const VoronoiCell& cell) {
  std::vector<Vector2> joined;
  for (const VoronoiCell::Side& side : cell.sides()) {
    // On a curve the ink passes a little to one side of the straight way to a neighbour.
    const auto has_ink_at = [&, to = side.neighbour](double along) {
      return std::ranges::any_of(std::array{0.0, 0.05, -0.05, 0.1, -0.1}, [&](double across) {
        return !density.vanishes_at(density.geometry().project(
            {site[0] + along * to.x - across * to.y, site[1] + along * to.y + across * to.x, 0}));
      });
    };
    if (!side.is_wall() && std::ranges::all_of(std::array{0.5, 0.3, 0.7}, has_ink_at))
      joined.push_back(side.neighbour);
  }
  if (joined.size() != 2) return {};
  const auto [a, b] = std::pair(joined[0], joined[1]);
  if (a.x * b.x + a.y * b.y > -0.7 * std::sqrt((a.x * a.x + a.y * a.y) * (b.x * b.x + b.y * b.y))) return {};
  return std::array{a, b};
}

/// To the middle of the cell's stretch of its stroke.
Vector2 to_middle(const std::array<Vector2, 2>& neighbours) {
  return {(neighbours[0].x + neighbours[1].x) / 4, (neighbours[0].y + neighbours[1].y) / 4};
}

/// A stroke's pixels make its weight vary from place to place, and centroids would follow that. So along the
/// stroke a step goes to the middle, and only across it to the centroid.
Vector2 with_even_gaps(Vector2 to_centroid, const std::array<Vector2, 2>& neighbours) {
  const auto [a, b] = neighbours;
  const Vector2 line{a.x - b.x, a.y - b.y};
  const Vector2 middle = to_middle(neighbours);
  const Vector2 change{middle.x - to_centroid.x, middle.y - to_centroid.y};
  const double share = (change.x * line.x + change.y * line.y) / (line.x * line.x + line.y * line.y);
  return {to_centroid.x + share * line.x, to_centroid.y + share * line.y};
}

/// The indices of the sites on strokes, sorted. Every rank gets all.
std::vector<std::size_t> find_on_strokes(const DistributedPoints& sites, const Density& density,
                                         double farthest, Observer& observer) {
  // Two sites that have ended close together must not pass for being in a wide patch.
  const double least = std::min(density.packing_distance(sites.size()), farthest);
  std::vector<char> found(sites.owned().size());
  in_blocks(sites.team(), observer, std::ssize(found), 4096, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      const KdTree::Entry& site = sites.owned()[i];
      found[i] =
          is_on_stroke(density, site.place, std::clamp(sites.tree().nearest_distance(site), least, farthest))
              ? 1
              : 0;
    }
  });
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i] != 0) indices.push_back(sites.owned()[i].index);
  }
  indices = sites.team().all_gather(indices);
  std::ranges::sort(indices);
  return indices;
}

}  // namespace

Share even_strokes(const Team& team, const Density& density, Share sites, Observer& observer) {
  const Raster* const raster = density.raster();
  const Geometry& geometry = density.geometry();
  if (raster == nullptr || !geometry.is_planar() || std::ranges::min(raster->values) > 0) return sites;
  const double halo = halo_width * geometry.packing_distance(team.total(std::ssize(sites) / 2));
  DistributedPoints spread(team, {density.space(), sites}, halo);
  const std::vector<std::size_t> on_strokes = find_on_strokes(spread, density, halo, observer);
  // Any photograph with a white ground has a few, among its specks and hairs.
  if (std::ssize(on_strokes) < spread.size() / 50 + 3) return sites;

  const CellIntegrator integrate(raster, density.space());
  for (int step = 0; step < steps; ++step) {
    const auto owned = spread.owned();
    std::vector<Position> places(owned.size());
    std::ranges::transform(owned, places.begin(), &KdTree::Entry::place);
    const auto move = [&](std::int64_t i, Neighbourhood& found) {
      found.cell.cut_again_in_order(geometry, places[i]);  // so that its sums do not depend on the ranks
      const auto [mass, first, second] = integrate(found.cell, places[i]);
      if (mass * static_cast<double>(spread.size()) < 1e-9) return;
      const auto after = [&, from = places[i], gain = step < steps - 3 ? overshoot : 1](Vector2 shift) {
        return geometry.project({from[0] + gain * shift.x, from[1] + gain * shift.y, 0});
      };
      const Vector2 to_centroid{first.x / mass, first.y / mass};
      const auto neighbours = along_stroke(density, places[i], found.cell);
      places[i] = after(neighbours ? with_even_gaps(to_centroid, *neighbours) : to_centroid);
      // A speck in the cell can pull its centroid off the stroke.
      if (neighbours && density.vanishes_at(places[i])) places[i] = after(to_middle(*neighbours));
      if (density.vanishes_at(places[i])) places[i] = raster->nearest_support(places[i]);
    };
    for_each_neighbourhood(spread, Wanted::cell, observer, move, [&](std::int64_t i) {
      return !std::ranges::binary_search(on_strokes, owned[i].index);
    });
    spread.move(places);
  }
  return spread.share().coordinates;
}

}  // namespace bluecap
