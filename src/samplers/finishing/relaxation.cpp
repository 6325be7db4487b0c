#include "samplers/finishing/relaxation.hpp"

#include "parallel/ghost_links.hpp"
#include "samplers/finishing/bare_places.hpp"
#include "samplers/finishing/mismatch.hpp"
#include "samplers/least_distance.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t points_at_once = 1024;
constexpr double aimed_distance = 1.004;  // of the least distance, so that pairs soon pass it
constexpr double least_shift = 1e-3;      // of a point's range; a point that would move less stays

/// No force takes the local d_max for more than this many mean ones, so that the halo is bounded. Where the
/// density is lower than that allows, little moves.
constexpr double widest_spacing = 3;

/// Returns the margin at the walls where the density is greatest.
double margin_of(const Problem& problem, const Forces& forces) {
  if (forces.wall_margin == 0 || !problem.density.may_have_walls()) return 0;
  return forces.wall_margin * problem.density.packing_distance(problem.options.points);
}

class Relaxation {
 public:
  /// Points look for neighbours within `reach`. `spacing` is the mean d_max, and `distance` the least
  /// distance.
  Relaxation(const Problem& problem, const DistributedPoints& points, const Forces& forces, double spacing,
             double distance, double reach, Observer& observer);

  /// Moves every point once. Returns whether any has moved.
  bool step(std::optional<Mismatch>& mismatch, Observer& observer);
  Relaxed result() const;

 private:
  struct Mover {
    float range = 0;  ///< It stays this near to where it began, so that the lists hold. A kept point has 0.
    float core = 0;   ///< It is pushed by no point beyond this.
    float margin = 0;
    std::array<float, 3> velocity{};

    Position shift() const { return {velocity[0], velocity[1], velocity[2]}; }
    void set_shift(const Position& shift) { std::ranges::copy(shift, velocity.begin()); }
  };

  bool is_kept(std::int64_t entry) const { return std::cmp_less(entries_[entry].index, kept_); }
  Position way_to(std::int32_t entry, std::int64_t point) const {
    return geometry_.displacement(places_[first_owned_ + point], places_[entry]);
  }
  void find_neighbours(std::int64_t point, double spacing, double reach, std::vector<std::int32_t>& list);
  double margin_at(const Position& place, double margin, double range) const;
  Position push_on(std::int64_t point) const;
  bool move(std::int64_t point);

  const Density& density_;
  const Geometry& geometry_;
  const DistributedPoints& points_;
  GhostLinks ghosts_;
  Forces forces_;
  std::int64_t kept_;
  double distance_;
  double widest_margin_;
  std::span<const KdTree::Entry> entries_;  ///< The owned points and the ghosts, as they were at the start.
  std::int64_t first_owned_;                ///< Where the owned points start among those.
  // These have one element for each entry.
  std::vector<double> cores_;
  std::vector<Position> places_;
  // These have one for each owned point.
  std::vector<Mover> movers_;
  Lists neighbours_;
};

Relaxation::Relaxation(const Problem& problem, const DistributedPoints& points, const Forces& forces,
                       double spacing, double distance, double reach, Observer& observer)
    : density_(problem.density),
      geometry_(problem.geometry()),
      points_(points),
      ghosts_(points),
      forces_(forces),
      kept_(problem.kept.count),
      distance_(distance),
      widest_margin_(4 * margin_of(problem, forces)),
      entries_(points.tree().all_entries()),
      first_owned_(points.first_owned()),
      cores_(entries_.size()),
      places_(entries_.size()),
      movers_(points.owned().size()) {
  std::ranges::transform(entries_, places_.begin(), &KdTree::Entry::place);
  neighbours_ = Lists(points.team(), observer, std::ssize(movers_),
                      [&](std::int64_t point, auto& list) { find_neighbours(point, spacing, reach, list); });
  ghosts_.update(std::span(cores_));
}

/// Appends the neighbours that a point may touch in this round, and gives it its core, range and margin.
void Relaxation::find_neighbours(std::int64_t point, double spacing, double reach,
                                 std::vector<std::int32_t>& list) {
  const std::int64_t own = first_owned_ + point;
  const double local = std::min(density_.relative_spacing(places_[own]), 2.0) * spacing;
  const double least_core = aimed_distance * distance_;
  cores_[own] = std::max(forces_.cores.radius * local, least_core);
  if (is_kept(own)) return;

  const std::size_t touching = density_.intrinsic_dim() == 3 ? 12 : 6;  // so many equal balls can touch one
  // A least distance must hold for every pair, and kept points may crowd. On a surface, so may other layers.
  const std::size_t most = forces_.cores.radius == 0 ? SIZE_MAX
                           : kept_ > 0               ? 4 * touching
                           : geometry_.dim() == 3    ? 14
                                                     : 8;
  thread_local std::vector<Nearby> found;
  find_nearest(points_.tree(), places_[own], reach, most, found, &entries_[own]);
  const auto is_free = [&](const Nearby& other) { return !is_kept(points_.entry_of(*other.entry)); };
  const auto distance_to = [&](std::size_t k) {
    return k < found.size() ? std::sqrt(found[k].distance2) : reach;
  };
  const auto two_rings = std::span(found).first(std::min(found.size(), 2 * touching));
  if (forces_.only_beside_kept && std::ranges::all_of(two_rings, is_free)) return;

  // Where layers lie so close that the cores cannot all be kept, cores that went further would make clusters.
  std::size_t last = 0;
  for (std::size_t left = touching; last < found.size(); ++last) {
    if (is_free(found[last]) && --left == 0) break;
  }
  const double core = std::max(
      {std::min(cores_[own], distance_to(last)), forces_.cores.in_a_row * distance_to(2), least_core});
  cores_[own] = std::max(cores_[own], core);
  const double range = std::min(forces_.range * std::max(distance_to(2), core / 2), (reach - core) / 2);
  const double margin = margin_at(places_[own], std::min(forces_.wall_margin * local, widest_margin_), range);
  movers_[point] = {static_cast<float>(range), static_cast<float>(core), static_cast<float>(margin)};
  for (std::size_t k = 0; k < found.size() && distance_to(k) < core + 2 * range; ++k)
    list.push_back(points_.entry_of(*found[k].entry));
}

/// Most points have no wall within their range, and need not look again. Midway between two walls, those
/// would cancel, so this looks from two places.
double Relaxation::margin_at(const Position& place, double margin, double range) const {
  const auto sees_wall = [&](double step) {
    const Position from = density_.slide(place, {step, step, geometry_.dim() == 3 ? step : 0});
    return length(off_walls(density_, from, margin + range)) > range / 8;
  };
  return margin > 0 && (sees_wall(0) || sees_wall(range / 4)) ? margin : 0;
}

/// A point with many contacts goes less far for each, so that it does not overshoot. Duplicates separate
/// along a slanted line, which hardly any surface is normal to.
Position Relaxation::push_on(std::int64_t point) const {
  const std::int64_t own = first_owned_ + point;
  Position push{};
  double contacts = 0;
  for (const std::int32_t other : neighbours_.of(point)) {
    const Position way = way_to(other, point);
    const auto [smaller, larger] = std::minmax(cores_[own], cores_[other]);
    const bool spans_jump = forces_.cores.guards_jumps && larger > 1.4 * smaller;
    const double core = spans_jump ? larger : std::min<double>(movers_[point].core, smaller);
    if (dot(way, way) >= core * core) continue;
    ++contacts;
    if (const double gap = length(way); gap > 0) {
      push = advanced(push, way, (gap - core) / gap);
    } else {
      const Position slant{0.8, 0.48, geometry_.dim() == 3 ? 0.36 : 0};
      push = advanced(push, slant, entries_[own].index < entries_[other].index ? -core : core);
    }
  }
  return scaled(push, forces_.cores.strength * (contacts > 3 ? 3 / contacts : 1));
}

/// Moves a point by its velocity, as far as its range allows, and returns whether it has gone anywhere. If
/// the density is zero there, it tries a half of the way, and then its part along each axis, which slides
/// along the edge of a mask.
bool Relaxation::move(std::int64_t point) {
  Mover& mover = movers_[point];
  Position& place = places_[first_owned_ + point];
  const Position& start = entries_[first_owned_ + point].place;
  const auto is_within = [&](const Position& way, double share) {
    return dot(way, way) <= share * share * mover.range * mover.range;
  };
  const auto cut_to = [&](const Position& way, double share) {
    return is_within(way, share) ? way : scaled(way, share * mover.range / length(way));
  };
  Position shift = cut_to(mover.shift(), 0.5);
  mover.velocity = {};
  if (mover.margin > 0) {
    const Position end = density_.slide(place, shift);
    shift = cut_to(advanced(geometry_.displacement(place, end), off_walls(density_, end, mover.margin)), 0.5);
  }
  const Position so_far = geometry_.displacement(start, place);
  shift = difference(cut_to(advanced(so_far, shift), 1 - least_shift), so_far);
  for (int attempt = 0; attempt < 5; ++attempt) {
    Position part = scaled(shift, attempt == 0 ? 1 : attempt == 1 ? 0.5 : 0);
    if (attempt >= 2) part[attempt - 2] = shift[attempt - 2];
    if (is_within(part, least_shift)) continue;
    const Position end = density_.slide(place, part);
    const Position way = geometry_.displacement(place, end);
    if (!is_within(advanced(so_far, way), 1) || density_.vanishes_at(end)) continue;
    place = end;
    mover.set_shift(way);
    break;
  }
  return !is_within(mover.shift(), least_shift);
}

bool Relaxation::step(std::optional<Mismatch>& mismatch, Observer& observer) {
  if (mismatch) mismatch->measure(places_, observer);
  in_blocks(points_.team(), observer, std::ssize(movers_), points_at_once, [&](Range some) {
    for (auto point = some.first; point < some.last; ++point) {
      Mover& mover = movers_[point];
      if (mover.range == 0) continue;
      const Position shift = advanced(push_on(point), mover.shift(), forces_.momentum);
      mover.set_shift(mismatch ? advanced(shift, mismatch->shift_of(point)) : shift);
    }
  });
  std::atomic<bool> has_moved = false;
  in_blocks(points_.team(), observer, std::ssize(movers_), points_at_once, [&](Range some) {
    bool any = false;
    for (auto point = some.first; point < some.last; ++point) any = move(point) || any;
    if (any) has_moved = true;
  });
  ghosts_.update(std::span(places_));
  return points_.team().any(has_moved);
}

Relaxed Relaxation::result() const {
  ExactSum overlap;
  std::int64_t ends = 0;
  double closest = distance_;
  std::vector<Labelled<Position>> labelled;
  labelled.reserve(movers_.size());
  for (std::int64_t point = 0; point < std::ssize(movers_); ++point) {
    labelled.push_back(
        {static_cast<std::int64_t>(entries_[first_owned_ + point].index), places_[first_owned_ + point]});
    for (const std::int32_t other : neighbours_.of(point)) {
      const double gap = length(way_to(other, point));
      if (gap >= distance_ * (1 + 1e-9)) continue;
      const int own_ends = is_kept(other) ? 2 : 1;  // a kept point has no list
      ends += own_ends;
      overlap += own_ends * std::pow(1 - gap / distance_, 2) / 2;
      closest = std::min(closest, gap);
    }
  }
  const Team& team = points_.team();
  return {flattened(in_label_order(team, std::move(labelled), points_.size()), geometry_.dim()),
          (team.total(ends) + 1) / 2, team.total(overlap), team.min(closest)};
}

}  // namespace

Relaxed relax(const Problem& problem, const Share& share, const Forces& forces, std::int64_t round,
              Observer& observer) {
  const Team& team = problem.team;
  const Density& density = problem.density;
  const Spread spread = spread_of(density, problem.options.points);
  const double distance =
      least_distance_of(problem.options, density.packing_distance(problem.options.points));
  const double reach =
      std::max(forces.cores.radius > 0 ? widest_spacing * spread.spacing : 0, 1.2 * distance);

  // 1. Make the probes, and spread them and the points over the ranks.
  const ProbeSet probes(forces.probes_per_point * static_cast<double>(problem.options.points), 4,
                        spread.spacing, round + 1);
  std::vector<ProbeBlock> blocks = make_probes(team, density, probes, observer);
  double sparsest = spread.spacing;
  double widest = 0;
  for (const ProbeBlock& block : blocks) {
    sparsest = std::max<double>(sparsest, std::ranges::max(block.spacings));
    widest = std::max(widest, block.radius());
  }
  // At a wall, a kernel must be about a third longer to hold its points.
  const double longest =
      forces.mismatch.radius * std::min(1.3 * team.max(sparsest), widest_spacing * spread.spacing);
  // A rank needs all that a block sees, if the block sees one of the rank's points.
  const double halo = probes.count > 0 ? std::max(2 * longest + 3 * team.max(widest), reach) : reach;
  const DistributedPoints points(team, {density.space(), share}, halo);
  blocks = probes_near(points, std::move(blocks));
  if (forces.bare_places.strength > 0)
    seek_bare_places(problem, points, forces.bare_places.gap, blocks, observer);

  // 2. Take crowded points to holes, if that is asked for and there are any.
  if (forces.relocates) {
    Share moved = share;
    if (relocate(problem, points, blocks, margin_of(problem, forces), moved)) return {std::move(moved)};
  }

  // 3. Otherwise let the forces work.
  std::optional<Mismatch> mismatch;
  if (probes.count > 0)
    mismatch.emplace(points, density, std::exchange(blocks, {}), forces,
                     Mismatch::Scale{spread.spacing, longest}, problem.kept.count, observer);
  Relaxation relaxation(problem, points, forces, spread.spacing, distance, reach, observer);
  for (int step = 0; step < forces.steps && relaxation.step(mismatch, observer);) ++step;
  mismatch.reset();
  return relaxation.result();
}

}  // namespace bluecap
