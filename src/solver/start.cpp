#include "solver/start.hpp"

#include <atomic>

#include "solver/distributed/match.hpp"
#include "solver/distributed/schedule.hpp"

namespace bluecap {
namespace {

/// A start along the curve, or on a lattice, has rows of aligned cells, and they would survive to the end.
/// So each cell is pushed its own random way for some iterations. A steady push carries a cell further than
/// fresh kicks would, and leaves it more compact.
void melt(Tessellation& tessellation, const Random& random) {
  constexpr int epochs = 2;
  constexpr int pushes = 4;
  for (int epoch = 1; epoch <= epochs; ++epoch) {
    Schedule schedule(tessellation, {.scale = 1.1F}, {});
    for (int i = 0; i < pushes; ++i) {
      schedule.move_sites(Motion::push, random);
      schedule.exchange();
    }
    if (epoch == epochs) schedule.move_sites(Motion::centroid);
  }
}

/// Whether the site's nearest neighbour in the tile has a twin exactly opposite, or is the site's own.
bool on_lattice(const Cell& cell, std::span<const Cell> tile) {
  const auto distance = [&](const Cell& other) {
    return &other == &cell ? UINT64_MAX : distance2(other.site, cell.site);
  };
  const Cell& nearest = *std::ranges::min_element(tile, {}, distance);
  Point mirrored{};
  for (int axis = 0; axis < 3; ++axis) {
    mirrored[axis] = difference(cell.site[axis], difference(nearest.site[axis], cell.site[axis]));
  }
  const std::uint64_t tolerance = distance2(nearest.site, cell.site) / 400;
  return std::ranges::any_of(tile,
                             [&](const Cell& other) { return distance2(other.site, mirrored) <= tolerance; });
}

/// Whether most of the sites are on a lattice or on top of each other, by a few from each tile.
bool is_degenerate(const Tessellation& tessellation) {
  constexpr std::int64_t probes = 32;
  std::atomic<std::int64_t> lead = 0;
  tessellation.for_each_tile([&](std::int64_t, Range range) {
    const auto tile = tessellation.own().subspan(range.first, range.size());
    for (std::int64_t probe = 0; probe < probes; ++probe) {
      lead += on_lattice(tile[probe * range.size() / probes], tile) ? 1 : -1;
    }
  });
  return tessellation.team.total(lead) > 0;
}

std::vector<GivenSample> own_samples(const Tessellation& tessellation, const Sampling& sampling) {
  const int capacity = sampling.samples_per_site;
  std::vector<GivenSample> samples(tessellation.sites.size() * capacity);
  for (std::int64_t i = 0; i < std::ssize(samples); ++i) {
    const std::int64_t index = tessellation.sites.first * capacity + i;
    const double mass = sampling.mass(index);
    Position place{};
    sampling.density.locate({&mass, 1}, {&place, 1});
    samples[i] = {tessellation.frame.encode(place), index};
  }
  return samples;
}

}  // namespace

void start_afresh(Tessellation& tessellation, const Sampling& sampling, const Random& random) {
  deal_along_curve(tessellation, sampling);
  melt(tessellation, random);
}

void start_from(std::span<const double> sites, Tessellation& tessellation, const Sampling& sampling,
                const Random& random) {
  tessellation.layout.tagged = sampling.tagged();
  match(tessellation,
        label_sites(tessellation.team, tessellation.frame, sites,
                    [&](std::size_t) { return sampling.samples_per_site; }),
        own_samples(tessellation, sampling), words_per_site(sampling.finest, tessellation.layout.dim));
  if (is_degenerate(tessellation)) {
    melt(tessellation, random);
    return;
  }
  // The cells close round the given sites before those move, so that the set's character carries over.
  for (int i = 0; i < 2; ++i) {
    Schedule schedule(tessellation, {.scale = 1.3F}, {});
    for (int sweep = 0; sweep < 5; ++sweep) schedule.exchange();
  }
}

}  // namespace bluecap
