#include "solver/start.hpp"

#include <atomic>
#include <complex>

#include "solver/distributed/match.hpp"
#include "solver/distributed/schedule.hpp"
#include "solver/distributed/strays.hpp"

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

/// How much like a lattice some sites of a tile are, from 0 to 1. It is the larger of two signs: the share
/// whose nearest neighbour has a twin exactly opposite, or is a duplicate; and in a plane, how well the
/// directions to the nearest neighbours keep to the axes of one square or hexagonal grid, which survives some
/// jitter.
double regularity(std::span<const Cell> tile, int dim) {
  const std::size_t probes = std::min<std::size_t>(tile.size(), 128);
  double mirrored = 0;
  std::complex<double> square;
  std::complex<double> hexagonal;
  for (std::size_t probe = 0; probe < probes; ++probe) {
    const Cell& cell = tile[probe * tile.size() / probes];
    const Cell& nearest = *std::ranges::min_element(tile, {}, [&](const Cell& other) {
      return &other == &cell ? UINT64_MAX : distance2(other.site, cell.site);
    });
    Point bond{};
    Point opposite{};
    for (int axis = 0; axis < 3; ++axis) {
      bond[axis] = difference(nearest.site[axis], cell.site[axis]);
      opposite[axis] = difference(cell.site[axis], bond[axis]);
    }
    const std::uint64_t length2 = distance2(bond, Point());
    if (std::ranges::any_of(
            tile, [&](const Cell& other) { return distance2(other.site, opposite) <= length2 / 400; }))
      ++mirrored;
    if (dim != 2 || length2 == 0) continue;
    const std::complex<double> direction(bond[0], bond[1]);
    const auto twice = direction * direction / static_cast<double>(length2);
    square += twice * twice;
    hexagonal += twice * twice * twice;
  }
  return std::max({mirrored, std::sqrt(std::norm(square)), std::sqrt(std::norm(hexagonal))}) /
         static_cast<double>(probes);
}

/// Whether the sites are so regular that they would stay so.
bool is_degenerate(const Tessellation& tessellation) {
  constexpr std::int64_t most_percent = 30;
  std::atomic<std::int64_t> percent = 0;  // whole numbers, whose sum does not depend on the ranks
  tessellation.for_each_tile([&](std::int64_t, Range range) {
    percent += std::llround(
        100 * regularity(tessellation.own().subspan(range.first, range.size()), tessellation.layout.dim));
  });
  return tessellation.team.total(percent) > most_percent * tessellation.tiling.tiles.parts;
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
  relay_strays(tessellation);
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
