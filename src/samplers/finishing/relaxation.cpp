#include "samplers/finishing/relaxation.hpp"

#include <utility>

#include "parallel/sort.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr int steps = 24;
/// A pull that overshoots carries a change along a row of points sooner. From 2 on it would never settle.
constexpr double overshoot = 1.7;
/// The last steps calm that, and leave the capacities as they are, so that the cores have the last word.
constexpr int plain_steps = 6;
/// On crossing spheres, boxes and planes, this halves the capacity error. Twice as much gains little more,
/// and opens gaps.
constexpr double balance_gain = 0.25;
constexpr double least_shift = 1e-3;  // of the leash; a point that would move less has come to rest
constexpr std::int64_t block_points = 2048;

}  // namespace

// A step of `margin` each way along an axis comes to nothing, unless a wall cuts one of the two short.
Position off_walls(const Density& density, const Position& place, double margin) {
  const Geometry& geometry = density.geometry();
  Position shift{};
  for (int axis = 0; axis < geometry.dim(); ++axis) {
    for (const double step : {margin, -margin}) {
      for (int quarters = 4; quarters > 0; --quarters) {
        Position way{};
        way[axis] = step * quarters / 4;
        const Position end = density.slide(place, way);
        if (density.vanishes_at(end)) continue;
        shift = advanced(shift, geometry.displacement(place, end));
        break;
      }
    }
  }
  return geometry.displacement(place, density.slide(place, shift));
}

Relaxation::Relaxation(const Density& density, const DistributedPoints& points, std::span<const char> is_free,
                       const NeighbourLists& lists)
    : density_(density),
      points_(points),
      is_free_(is_free),
      entries_(points.tree().all_entries()),
      first_owned_(points.first_owned()),
      ghosts_(points.ghost_entries()),
      lists_(lists),
      aims_(is_free.size()),
      cores_(entries_.size()),
      places_(entries_.size()),
      excesses_(entries_.size()),
      moved_(entries_.size()) {
  std::ranges::transform(entries_, places_.begin(), &KdTree::Entry::place);
}

void Relaxation::set_cores(const std::function<double(const Position&)>& core_at) {
  in_blocks(std::ssize(entries_), block_points, [&](Range some) {
    for (auto entry = some.first; entry < some.last; ++entry) cores_[entry] = core_at(places_[entry]);
  });
}

void Relaxation::set_aims(Observer& observer,
                          const std::function<Aim(std::int64_t, std::span<const Position>)>& aim_at) {
  in_blocks(points_.team(), observer, std::ssize(aims_), block_points, [&](Range some) {
    std::vector<Position> ways;
    for (auto point = some.first; point < some.last; ++point) {
      ways.clear();
      for (const std::int32_t other : lists_.of(point)) ways.push_back(way_to(other, point));
      if (is_free_[point] == 0) continue;
      Aim& aim = aims_[point] = aim_at(point, ways);
      // Most points have no wall within reach, and need not look again. Midway between two, those would
      // cancel.
      const Position& place = places_[first_owned_ + point];
      const auto sees_wall = [&](double step) {
        const Position from = density_.slide(place, {step, step, density_.geometry().dim() == 3 ? step : 0});
        return length(off_walls(density_, from, aim.margin + aim.leash)) > aim.leash / 8;
      };
      if (aim.margin > 0 && !sees_wall(0) && !sees_wall(aim.leash / 4)) aim.margin = 0;
    }
  });
}

bool Relaxation::run(Observer& observer) {
  bool moved = false;
  for (const auto& [count, gains] : {std::pair(steps - plain_steps, Gains{overshoot, balance_gain}),
                                     std::pair(plain_steps, Gains{1, 0})}) {
    std::ranges::fill(moved_, 1);
    for (int i = 0; i < count && step(gains, observer); ++i) moved = true;
  }
  return moved;
}

Overlaps Relaxation::overlaps(double distance, std::int64_t held) const {
  ExactSum energy;
  std::int64_t ends = 0;
  double least = distance;
  for (std::int64_t point = 0; point < std::ssize(aims_); ++point) {
    for (const std::int32_t other : lists_.of(point)) {
      const double gap = length(way_to(other, point));
      if (gap >= distance * (1 + 1e-9)) continue;
      const int own_ends = std::cmp_less(entries_[other].index, held) ? 2 : 1;  // a held point has no list
      ends += own_ends;
      energy += own_ends * std::pow(1 - gap / distance, 2) / 2;
      least = std::min(least, gap);
    }
  }
  const Team& team = points_.team();
  return {team.total(ends) / 2, team.total(energy), team.min(least)};
}

std::vector<Position> Relaxation::share() const {
  std::vector<Labelled<Position>> labelled;
  labelled.reserve(aims_.size());
  for (auto entry = first_owned_; entry < first_owned_ + std::ssize(aims_); ++entry)
    labelled.push_back({static_cast<std::int64_t>(entries_[entry].index), places_[entry]});
  return in_label_order(points_.team(), std::move(labelled), points_.size());
}

Position Relaxation::way_to(std::int32_t entry, std::int64_t point) const {
  return density_.geometry().displacement(places_[first_owned_ + point], places_[entry]);
}

/// Each end of a pair goes half the way, or less if it has so many contacts that it would overshoot.
/// Duplicates part along a slanted line, which hardly any surface is normal to.
Position Relaxation::push_on(std::int64_t point) const {
  const std::int64_t own = first_owned_ + point;
  const double own_core = std::min(cores_[own], aims_[point].largest_core);
  Position push{};
  double contacts = 0;
  for (const std::int32_t other : lists_.of(point)) {
    const Position way = way_to(other, point);
    const double core = std::min(own_core, cores_[other]);
    if (dot(way, way) >= core * core) continue;
    ++contacts;
    if (const double gap = length(way); gap > 0) {
      push = advanced(push, way, (gap - core) / gap);
    } else {
      const Position slant{0.8, 0.48, density_.geometry().dim() == 3 ? 0.36 : 0};
      push = advanced(push, slant, entries_[own].index < entries_[other].index ? -core : core);
    }
  }
  return scaled(push, 1.5 / std::max(contacts, 3.0));
}

/// A stroke's pixels make its weight vary from place to place, and centroids would follow that. So along a
/// stroke a point goes to the middle of its cell, and only across it to the centroid.
Position Relaxation::pull_on(std::int64_t point) const {
  Position pull{};
  for (const Probes& probes : probes_)
    pull = advanced(pull, probes.pull_on(point, first_owned_ + point, places_, density_.geometry()));
  const auto& between = aims_[point].between;
  if (!between) return pull;
  const Position a = way_to(lists_.of(point)[(*between)[0]], point);
  const Position b = way_to(lists_.of(point)[(*between)[1]], point);
  const Position line = difference(a, b);
  const Position middle = scaled(advanced(a, b), 0.25);
  return advanced(pull, line, dot(difference(middle, pull), line) / dot(line, line));
}

/// The border with a neighbour moves by the mean of the two points' moves. Its length follows from the part
/// of the cell that lies towards that neighbour, which is a cone on it.
double Relaxation::excess_of(std::int64_t point) const {
  const Geometry& geometry = density_.geometry();
  const auto move_of = [&](std::int64_t entry) {
    return geometry.displacement(entries_[entry].place, places_[entry]);
  };
  const Position own_move = move_of(first_owned_ + point);
  const float* share = capacities_.shares.data() + lists_.start(point);
  double mass = capacities_.masses[point];
  for (const std::int32_t other : lists_.of(point)) {
    const Position way = geometry.displacement(entries_[first_owned_ + point].place, entries_[other].place);
    if (dot(way, way) > 0)
      mass +=
          *share * density_.intrinsic_dim() * dot(advanced(own_move, move_of(other)), way) / dot(way, way);
    ++share;
  }
  return mass - 1;
}

/// Down the gradient of the sum of the squared excesses.
Position Relaxation::balance_on(std::int64_t point) const {
  Position shift{};
  if (!balances_ || capacities_.masses[point] == 0) return shift;
  const float* share = capacities_.shares.data() + lists_.start(point);
  for (const std::int32_t other : lists_.of(point))
    shift = advanced(shift, way_to(other, point),
                     *share++ * (excesses_[other] - excesses_[first_owned_ + point]));
  return shift;
}

/// The whole shift, as far as the leash allows; or else a half of it, or at the edge of a mask its part along
/// one axis.
std::optional<Position> Relaxation::moved_by(std::int64_t point, Position shift) const {
  const Geometry& geometry = density_.geometry();
  const Position& start = entries_[first_owned_ + point].place;
  const Position& from = places_[first_owned_ + point];
  const double leash = aims_[point].leash;
  shift = scaled(shift, std::min(1.0, leash / 2 / length(shift)));
  const Position so_far = geometry.displacement(start, from);
  const Position whole = advanced(so_far, shift);
  shift = difference(scaled(whole, std::min(1.0, (1 - least_shift) * leash / length(whole))), so_far);
  for (const Position& part : {shift, scaled(shift, 0.5), Position{shift[0], 0, 0}, Position{0, shift[1], 0},
                               Position{0, 0, shift[2]}}) {
    if (!(length(part) > least_shift * leash)) continue;
    const Position place = density_.slide(from, part);
    if (density_.vanishes_at(place) || length(geometry.displacement(start, place)) > leash) continue;
    if (length(geometry.displacement(from, place)) > least_shift * leash) return place;
    break;
  }
  return {};
}

bool Relaxation::is_at_rest(std::int64_t point) const {
  return is_free_[point] == 0 ||
         (moved_[first_owned_ + point] == 0 &&
          std::ranges::none_of(lists_.of(point), [&](std::int32_t other) { return moved_[other] != 0; }));
}

template <class T, class Find, class Store>
bool Relaxation::update(Observer& observer, const Find& find, const Store& store) const {
  std::vector<std::vector<Labelled<T>>> by_block(aims_.size() / block_points + 1);
  in_blocks(points_.team(), observer, std::ssize(aims_), block_points, [&](Range some) {
    for (auto point = some.first; point < some.last; ++point) {
      if (const std::optional<T> value = find(point))
        by_block[some.first / block_points].push_back({point, *value});
    }
  });
  std::vector<Labelled<T>> found;
  for (const auto& some : by_block) found.insert(found.end(), some.begin(), some.end());
  for (const auto& [point, value] : found) store(first_owned_ + point, value);
  for (const auto& [index, value] : points_.tell_ghosts(found)) store(ghosts_.at(index), value);
  return !found.empty();
}

void Relaxation::update_excesses(Observer& observer) {
  const auto find = [&](std::int64_t point) {
    return capacities_.masses[point] == 0 || is_at_rest(point) ? std::nullopt
                                                               : std::optional(excess_of(point));
  };
  update<double>(observer, find, [&](std::int64_t entry, double excess) { excesses_[entry] = excess; });
}

bool Relaxation::step(Gains gains, Observer& observer) {
  if (gains.balance > 0 && balances_) update_excesses(observer);
  const auto find = [&](std::int64_t point) -> std::optional<Position> {
    if (is_at_rest(point)) return {};
    Position shift =
        advanced(advanced(push_on(point), pull_on(point), gains.pull), balance_on(point), gains.balance);
    if (const double margin = aims_[point].margin; margin > 0) {
      const Position& from = places_[first_owned_ + point];
      const Position end =
          density_.slide(from, scaled(shift, std::min(1.0, aims_[point].leash / 2 / length(shift))));
      shift = advanced(density_.geometry().displacement(from, end), off_walls(density_, end, margin));
    }
    return length(shift) > least_shift * aims_[point].leash ? moved_by(point, shift) : std::nullopt;
  };
  std::vector<char> moved(entries_.size());
  const bool any = update<Position>(observer, find, [&](std::int64_t entry, const Position& place) {
    places_[entry] = place;
    moved[entry] = 1;
  });
  moved_ = std::move(moved);
  return points_.team().any(any);
}

}  // namespace bluecap
