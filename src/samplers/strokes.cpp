#include "samplers/strokes.hpp"

#include <complex>
#include <numbers>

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

/// The indices of the sites on strokes, sorted. Every rank gets all.
std::vector<std::size_t> find_on_strokes(const DistributedPoints& sites, const Density& density,
                                         double farthest, Observer& observer) {
  std::vector<char> found(sites.owned().size());
  in_blocks(sites.team(), observer, std::ssize(found), 4096, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      const KdTree::Entry& site = sites.owned()[i];
      found[i] =
          is_on_stroke(density, site.place, std::min(sites.tree().nearest_distance(site), farthest)) ? 1 : 0;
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
      const double gain = (step < steps - 3 ? overshoot : 1) / mass;
      places[i] = geometry.project({places[i][0] + gain * first.x, places[i][1] + gain * first.y, 0});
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
