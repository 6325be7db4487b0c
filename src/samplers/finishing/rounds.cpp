#include "samplers/finishing/rounds.hpp"

#include "samplers/finishing/bare_places.hpp"
#include "samplers/methods.hpp"

namespace bluecap {
namespace {

/// This makes the order between neighbours. A narrower kernel would make a crystal.
constexpr Forces narrow_matching{.cores = {.radius = 0.81},
                                 .mismatch = {.strength = 2.2, .radius = 1.94},
                                 .probes_per_point = 4,
                                 .steps = 32,
                                 .momentum = 0.86};
/// A narrow kernel feels each point, which presses some of them out of place at walls and edges. A wide one
/// does not, so it puts the tone right.
constexpr Forces wide_matching{.cores = {.radius = 0.81},
                               .mismatch = {.strength = 2.8, .radius = 4.2},
                               .probes_per_point = 3,
                               .steps = 28,
                               .momentum = 0.88};
/// At creases, tips and crossings, the cores separate close pairs, and the mismatch makes up for that.
constexpr Forces mending{.cores = {.radius = 0.77},
                         .mismatch = {.strength = 2, .radius = 2.4, .tolerance = 0.05},
                         .probes_per_point = 6,
                         .momentum = 0.8};
/// On strokes, the mismatch and the cores make the gaps equal, and the pull keeps the points in the middle.
constexpr Forces along_strokes{.cores = {.radius = 0.75, .in_a_row = 0.54},
                               .mismatch = {.strength = 1.4, .radius = 3, .tolerance = 0.05},
                               .bare_places = {.where_thin = 0.5},
                               .probes_per_point = 24,
                               .steps = 32,
                               .momentum = 0.8};
/// The solver only guesses at the room that kept points take. A very narrow kernel centres their neighbours.
constexpr Forces filling{.cores = {.radius = 0.75},
                         .mismatch = {.strength = 0.25, .radius = 1.5, .tolerance = 0.02},
                         .bare_places = {.strength = 10, .gap = 0.66},
                         .probes_per_point = 16,
                         .momentum = 0.8,
                         .only_beside_kept = true};
/// The largest gaps are small places at walls and tips, so it takes many probes to find them.
constexpr Forces closing_gaps{.cores = {.radius = 0.75},
                              .bare_places = {.strength = 4, .gap = 0.73},
                              .probes_per_point = 32,
                              .momentum = 0.5};
/// A ccvt set in the plane nearly keeps this distance by itself, so only the disturbed places change.
constexpr Forces cores_alone{.cores = {.radius = 0.75}, .range = 0.25, .steps = 32, .momentum = 0.6};

/// Kept points push their neighbours, and bare places draw them, both of which would end at a wall.
constexpr double margin_beside_kept = 0.175;

/// The kernel is a little narrower than the SPH kernel, so that it also feels the noise which that one
/// passes.
Forces matching_sph(const SphKernel& kernel, int dim) {
  Forces forces = narrow_matching;
  const double radius = 2.15 * kernel.smoothing_in_spacings(dim) / packing_distance(1, dim, 1);
  forces.cores.guards_jumps = true;
  forces.mismatch.radius = std::max(forces.mismatch.radius, radius);
  forces.mismatch.is_sharp = true;
  forces.probes_per_point = std::clamp(4 * std::pow(2.4 / radius, dim), 0.5, 4.0);
  return forces;
}

/// Whether a 2D density is drawn in strokes thinner than the spacing. Points stand in single file there. Each
/// has an exact capacity, so some cells must take a part of theirs from the next stroke, which leaves a wide
/// gap on one stroke and a narrow gap on the other.
bool is_line_art(const Density& density, std::int64_t points) {
  if (density.raster() == nullptr || density.geometry().dim() != 2) return false;
  const double spacing = density.geometry().packing_distance(points);
  const auto is_thin = [&](const Position& place) { return is_on_stroke(density, place, spacing); };
  constexpr int samples = 1024;
  std::vector<double> masses(samples);
  for (int i = 0; i < samples; ++i) masses[i] = (i + 0.5) / samples;
  std::vector<Position> places(samples);
  density.locate(masses, places);
  // Any photograph with a white ground has a few, among its specks and hairs.
  return std::ranges::count_if(places, is_thin) > samples / 50;
}

}  // namespace

std::vector<Forces> rounds_of(const Problem& problem) {
  const SamplerOptions& options = problem.options;
  const Density& density = problem.density;
  const bool matches = info_of(options.method).matches_kernels;
  const bool finishes = options.finish != Finish::none && options.place == Place::centroid;
  const bool has_kept = finishes && problem.kept.count > 0;
  const bool is_displaced = finishes && density.displaces_centroids();
  const bool has_tips = is_displaced && density.intrinsic_dim() < 3;  // a solid needs only the cores
  const bool has_strokes = finishes && is_line_art(density, options.points);

  std::vector<Forces> rounds;
  const auto add = [&](bool is_needed, std::size_t count, const Forces& forces) {
    rounds.insert(rounds.end(), is_needed ? count : 0, forces);
  };
  if (matches && options.sph) {
    rounds.assign(2, matching_sph(*options.sph, density.intrinsic_dim()));
  } else if (matches) {
    // A uniform density has no tone to put right, and a wide kernel would clear a wide space round kept
    // points.
    const bool ends_wide = !density.is_uniform() && problem.kept.count == 0;
    rounds = {narrow_matching, ends_wide ? wide_matching : narrow_matching};
  }
  // Where kept points crowd, the others lie farther apart, and a kernel that was narrow for them would make a
  // crystal.
  const double free_share = 1 - static_cast<double>(problem.kept.count) / static_cast<double>(options.points);
  for (Forces& forces : rounds)
    forces.mismatch.radius /= std::pow(std::max(free_share, 0.25), 1.0 / density.intrinsic_dim());
  add(has_tips && !matches, 2, mending);
  add(has_strokes, 2, along_strokes);
  const std::size_t first = rounds.size();
  add(has_kept, 8, filling);
  add(has_kept || has_tips, has_kept ? 5 : 1, closing_gaps);
  for (std::size_t round = first + 1; round < rounds.size(); round += 2) rounds[round].relocates = true;
  add(has_kept || is_displaced || has_strokes, 2, cores_alone);
  for (Forces& forces : rounds) {
    forces.wall_margin = has_kept ? margin_beside_kept : 0;
    if (matches && !has_kept) forces.cores.radius = narrow_matching.cores.radius;
  }
  return rounds;
}

Forces separation(bool keeps_off_walls) { return {.wall_margin = keeps_off_walls ? margin_beside_kept : 0}; }

}  // namespace bluecap
