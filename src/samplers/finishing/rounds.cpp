#include "samplers/finishing/rounds.hpp"

#include <utility>

#include "geometry/raster.hpp"
#include "parallel/threads.hpp"
#include "samplers/finishing/relocation.hpp"
#include "samplers/finishing/strokes.hpp"
#include "samplers/least_distance.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t evening_rounds = 4;  // more change no figure of the test meshes and drawings
/// With held points, every other round may move some points from crowds to holes, and those beside held ones
/// are centred. Centring draws a point out of a narrow hole again, as between two held points and a wall, so
/// it ends in time for two more such moves.
constexpr std::int64_t rounds_with_held = 20;
constexpr std::int64_t rounds_after_centring = 6;

// These are in the local d_max. A ccvt set in the plane keeps to the first two by itself, all but a few of
// its points, so they change little but the places that a domain has disturbed.
constexpr double closest_pair = 0.75;
constexpr double widest_gap = 0.68;
/// Held points push their neighbours, and bare places draw them, both of which would end at a wall.
constexpr double wall_margin = 0.175;
constexpr double out_of_reach = 1.2;  // a speck that has no point of its own draws none
/// In the mean d_max: how far a point looks. Where the density is so low that this is too short, nothing
/// moves.
constexpr double evening_reach = 3;

// These are in the least distance.
constexpr double aimed_distance =
    1.004;                             // pairs push until they are this far apart, so that they soon pass 1
constexpr double parting_leash = 0.1;  // so that the round's list of pairs stays whole

/// As many equal balls as can touch one.
std::size_t kissing_number(int dim) { return dim == 3 ? 12 : 6; }

bool is_held(const DistributedPoints& points, std::int32_t entry, std::int64_t held) {
  return std::cmp_less(points.tree().all_entries()[entry].index, held);
}

/// For each owned point, whether one of its `nearest` neighbours is held. Claims only guess at the room that
/// held points take, so those beside them go to the middles of their cells.
std::vector<char> beside_held(const DistributedPoints& points, const NeighbourLists& lists, std::int64_t held,
                              std::size_t nearest) {
  const auto holds = [&](std::int32_t entry) { return is_held(points, entry, held); };
  std::vector<char> beside(points.owned().size());
  for (std::int64_t i = 0; i < std::ssize(beside); ++i)
    beside[i] = std::ranges::any_of(lists.of(i).first(std::min(nearest, lists.of(i).size())), holds) ? 1 : 0;
  return beside;
}

/// Held points may crowd, so the free points' cells need only be as large as each other.
void over_their_mean(const Team& team, std::span<float> masses, std::span<const char> is_free) {
  ExactSum sum;
  for (std::size_t i = 0; i < masses.size(); ++i) sum += masses[i] = is_free[i] != 0 ? masses[i] : 0;
  const double mean =
      team.total(sum) / static_cast<double>(team.total(std::ssize(masses) - std::ranges::count(masses, 0)));
  for (float& mass : masses) mass = mass > 0 ? static_cast<float>(mass / mean) : 0;
}

/// Returns whether there are any.
bool relocate(const SetToFinish& set, std::span<const Labelled<Position>> moves) {
  const int dim = set.density.geometry().dim();
  const std::int64_t count = std::ssize(set.points) / dim;
  const std::int64_t first = set.team.exclusive_scan(count);
  for (const auto& [index, place] : moves) {
    if (Range{first, first + count}.contains(index))
      std::copy_n(place.begin(), dim, &set.points[(index - first) * dim]);
  }
  return !moves.empty();
}

/// Runs the relaxation, and takes its points. Returns whether any has moved.
bool relax(Relaxation& relaxation, const SetToFinish& set, Observer& observer) {
  const bool moved = relaxation.run(observer);
  if (moved) set.points = flattened(relaxation.share(), set.density.geometry().dim());
  return moved;
}

}  // namespace

std::int64_t rounds_of_evening(const Density& density, std::int64_t held) {
  if (held > 0) return rounds_with_held;
  return density.displaces_centroids() || may_have_strokes(density) ? evening_rounds : 0;
}

bool even_out(const SetToFinish& set, std::int64_t rounds_left, Observer& observer) {
  const Density& density = set.density;
  const std::int64_t count = set.team.total(std::ssize(set.points)) / density.geometry().dim();
  const Spread spread = spread_of(density, count);
  const double spacing = spread.spacing;
  const double reach = evening_reach * spacing;
  const DistributedPoints points(set.team, {density.space(), set.points}, 2 * reach);

  // 1. Find the points on strokes, and the others that may move.
  std::vector<char> on_stroke(points.owned().size());
  const bool is_line_art =
      may_have_strokes(density) && find_strokes(points, density, reach, on_stroke, observer);
  const bool has_held = set.held > 0;
  const bool all_move = has_held || density.displaces_centroids();
  if (!is_line_art && !all_move) return false;
  std::vector<char> is_free(on_stroke.size());
  std::vector<char> off_stroke(on_stroke.size());
  for (std::size_t i = 0; i < is_free.size(); ++i) {
    const bool is_new = std::cmp_greater_equal(points.owned()[i].index, set.held);
    on_stroke[i] = is_new && is_line_art && on_stroke[i] != 0 ? 1 : 0;
    off_stroke[i] = on_stroke[i] == 0 && all_move ? 1 : 0;
    is_free[i] = is_new && (on_stroke[i] != 0 || all_move) ? 1 : 0;
  }
  const std::size_t touching = kissing_number(density.intrinsic_dim());
  const NeighbourLists lists(points, is_free, reach, has_held ? 4 * touching : touching + 4,
                             observer);  // held ones may crowd

  // 2. Give each its core and its leash.
  const auto local_spacing = [&](const Position& place) { return spacing * density.relative_spacing(place); };
  const double least_spacing = density.packing_distance(count);
  const double margin = has_held && density.may_have_walls() ? wall_margin * least_spacing : 0;
  Relaxation relaxation(density, points, is_free, lists);
  relaxation.set_cores(
      [&](const Position& place) { return std::min(closest_pair * local_spacing(place), reach / 2); });
  relaxation.set_aims(observer, [&](std::int64_t point, std::span<const Position> neighbours) {
    const auto distance_to = [&](std::size_t k) {
      return k < neighbours.size() ? length(neighbours[k]) : reach;
    };
    const Position& place = points.owned()[point].place;
    // The density at a stroke's soft edge says nothing of the spacing there.
    if (on_stroke[point] != 0)
      return Aim{.leash = distance_to(2) / 4,
                 .largest_core = closest_pair * least_spacing,
                 .between = neighbours_on_stroke(density, place, neighbours)};
    // Where layers lie so close that the aim is out of reach, cores that went further would make clusters.
    std::size_t last = 0;
    for (std::size_t left = touching; last < neighbours.size(); ++last) {
      if (!is_held(points, lists.of(point)[last], set.held) && --left == 0) break;
    }
    return Aim{.leash = distance_to(2) / 4,
               .largest_core = distance_to(last),
               .margin = std::min(wall_margin * local_spacing(place), 4 * margin)};
  });

  // 3. Give them what pulls. Off strokes, the last round leaves that out, so that the cores have their way.
  const auto probes = [&](std::span<const char> are_pulled,
                          const std::function<Probes::Band(double local)>& band) {
    return Probes(points, density, are_pulled, reach, rounds_left, observer,
                  [&](const Position& place) { return band(local_spacing(place)); });
  };
  if (is_line_art) relaxation.add_probes(probes(on_stroke, [&](double) { return Probes::Band{0, reach}; }));
  if (rounds_left > 1 && has_held) {
    std::vector<char> beside = beside_held(points, lists, set.held, 2 * touching);
    for (std::size_t i = 0; i < beside.size(); ++i) beside[i] = beside[i] != 0 && on_stroke[i] == 0 ? 1 : 0;
    Probes bare = probes(off_stroke, [&](double local) { return Probes::Band{widest_gap * local, reach}; });
    if (rounds_left % 2 == 1 && relocate(set, relocations(points, lists, beside, bare, density,
                                                          {spread, margin, set.least_distance})))
      return true;
    relaxation.add_probes(std::move(bare));
    // With these weights, Lloyd's method keeps to the density.
    if (rounds_left > rounds_after_centring)
      relaxation.add_probes(probes(beside, [&](double local) {
        return Probes::Band{0, reach, std::pow(spacing / local, 2)};
      }));
  } else if (rounds_left > 1 && all_move &&
             density.intrinsic_dim() < 3) {  // a volume has no bare tips or crossings
    relaxation.add_probes(probes(off_stroke, [](double local) {
      return Probes::Band{widest_gap * local, out_of_reach * local};
    }));
  }

  // Parting a pair upsets the cells round it. A pair that an earlier round has parted is just at its aim.
  if (rounds_left > 1 && rounds_left <= evening_rounds && density.displaces_centroids() &&
      density.intrinsic_dim() < 3) {
    Capacities capacities =
        measure_capacities(points, lists, density, spacing, 1.01 * closest_pair, rounds_left, observer);
    if (has_held) over_their_mean(set.team, capacities.masses, is_free);
    relaxation.set_capacities(std::move(capacities));
  }

  // 4. Let them move.
  return relax(relaxation, set, observer);
}

Overlaps part_pairs(const SetToFinish& set, bool keeps_off_walls, Observer& observer) {
  const double distance = set.least_distance;
  const double reach = (aimed_distance + 2 * parting_leash) * distance;
  const DistributedPoints points(set.team, {set.density.space(), set.points}, reach);
  std::vector<char> is_free;
  for (const KdTree::Entry& entry : points.owned())
    is_free.push_back(std::cmp_less(entry.index, set.held) ? 0 : 1);

  const double margin = keeps_off_walls && set.density.may_have_walls()
                            ? wall_margin * set.density.packing_distance(points.size())
                            : 0;
  const NeighbourLists lists(points, is_free, reach, SIZE_MAX, observer);
  Relaxation relaxation(set.density, points, is_free, lists);
  relaxation.set_cores([&](const Position&) { return aimed_distance * distance; });
  relaxation.set_aims(
      observer, [&](std::int64_t, auto) { return Aim{.leash = parting_leash * distance, .margin = margin}; });
  relax(relaxation, set, observer);
  return relaxation.overlaps(distance, set.held);
}

}  // namespace bluecap
