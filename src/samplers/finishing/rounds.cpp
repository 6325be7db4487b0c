#include "samplers/finishing/rounds.hpp"

#include "samplers/finishing/bare_places.hpp"
#include "samplers/least_distance.hpp"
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
/// Classes start with no regard for each other, so their points have far to go. A point now feels two
/// mismatches, each of which must be weaker. Kernels as narrow as a plain set's would ask more than both can
/// have.
constexpr Forces matching_classes{.cores = {.radius = 0.8},
                                  .mismatch = {.strength = 1.3, .radius = 2.2},
                                  .within_class = {.cores = {.radius = 0.74},
                                                   .mismatch = {.strength = 1.15, .radius = 2.4},
                                                   .probes_per_point = 3},
                                  .range = 0.6,
                                  .probes_per_point = 3,
                                  .steps = 32,
                                  .momentum = 0.9};
/// The mismatches press some pairs well into each other's cores. These smaller cores can all be kept.
constexpr Forces cores_of_classes{
    .cores = {.radius = 0.78}, .within_class = {.cores = {.radius = 0.725}}, .steps = 20, .momentum = 0.6};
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

/// In the rounds that mend the whole set, the cores of a class give way. They could otherwise press a point
/// against a kept one of another class.
constexpr Forces::Cores yielding_cores{.strength = 0.05, .radius = 0.7};

/// Kept points push their neighbours, bare places draw them, and classes push each other. Each of those would
/// leave some points on a wall.
constexpr double margin_at_walls = 0.175;

/// The kernel is a little narrower than the SPH kernel, so that it also feels the noise which that one
/// passes.
Forces matching_sph(Forces forces, const SphKernel& kernel, int dim) {
  const double radius = 2.15 * kernel.smoothing_in_spacings(dim) / packing_distance(1, dim, 1);
  const auto suit = [&](auto& terms) {
    terms.cores.guards_jumps = true;
    terms.mismatch.radius = std::max(terms.mismatch.radius, radius);
    terms.mismatch.is_sharp = true;
    terms.probes_per_point *= std::clamp(std::pow(2.4 / radius, dim), 0.125, 1.0);
  };
  suit(forces);
  suit(forces.within_class);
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
  const bool has_classes = !options.classes.empty();
  const bool matches = info_of(options.method).matches_kernels || has_classes;
  const bool finishes = options.finish != Finish::none && options.place == Place::centroid;
  const bool has_kept = finishes && problem.kept.count > 0;
  const bool is_displaced = finishes && density.displaces_centroids();
  const bool has_tips = is_displaced && density.intrinsic_dim() < 3;  // a solid needs only the cores
  const bool has_strokes = finishes && is_line_art(density, options.points);

  std::vector<Forces> rounds;
  const auto add = [&](bool is_needed, std::size_t count, const Forces& forces) {
    rounds.insert(rounds.end(), is_needed ? count : 0, forces);
  };
  if (has_classes) {
    rounds.assign(4, matching_classes);
  } else if (matches) {
    // A uniform density has no tone to put right, and a wide kernel would clear a wide space round kept
    // points.
    const bool ends_wide = !density.is_uniform() && problem.kept.count == 0 && !options.sph;
    rounds = {narrow_matching, ends_wide ? wide_matching : narrow_matching};
  }
  // Where kept points crowd, the others lie farther apart, and a kernel that was narrow for them would make a
  // crystal.
  const double free_share = 1 - static_cast<double>(problem.kept.count) / static_cast<double>(options.points);
  for (Forces& forces : rounds) {
    if (options.sph) forces = matching_sph(forces, *options.sph, density.intrinsic_dim());
    forces.mismatch.radius /= std::pow(std::max(free_share, 0.25), 1.0 / density.intrinsic_dim());
  }
  add(has_tips && !matches, 2, mending);
  add(has_strokes, 2, along_strokes);
  const std::size_t first = rounds.size();
  // These rounds would move a point with no regard for its class.
  const bool fills = has_kept && !has_classes;
  add(fills, 8, filling);
  add(fills || has_tips, fills ? 5 : 1, closing_gaps);
  for (std::size_t round = first + 1; round < rounds.size(); round += 2) rounds[round].relocates = true;
  add(has_classes, 1, cores_of_classes);
  add(has_kept || is_displaced || has_strokes, 2, cores_alone);
  for (Forces& forces : rounds) {
    forces.wall_margin = has_kept || (has_classes && forces.probes_per_point == 0) ? margin_at_walls : 0;
    if (matches && !has_kept && !has_classes) forces.cores.radius = narrow_matching.cores.radius;
    if (forces.within_class.cores.radius == 0) forces.within_class.cores = yielding_cores;
  }
  return rounds;
}

Forces separation(const SamplerOptions& options, bool keeps_off_walls) {
  // A distance that holds only within a class must not push its points onto those of the others.
  return {.cores = {.radius = least_distance_of(options, 1) > 0 ? 0 : 0.6},
          .wall_margin = keeps_off_walls ? margin_at_walls : 0};
}

}  // namespace bluecap
