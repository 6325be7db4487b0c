#include "samplers/relaxation.hpp"

#include "parallel/cancellable.hpp"
#include "parallel/distributed_points.hpp"
#include "parallel/labelled.hpp"

namespace bluecap {
namespace {

constexpr int steps = 24;
// These are in the least distance.
constexpr double aim = 1.004;          // pairs push until they are this far apart, so that they soon pass 1
constexpr double farthest_move = 0.1;  // in one round, so that its list of pairs stays whole
constexpr double list_reach = aim + 2 * farthest_move;
constexpr std::int64_t block_points = 2048;

using Entry = KdTree::Entry;

/// A rank takes all the steps on its own points and its ghosts. A step depends on the points within the
/// list's reach, so with a halo of that for each step, its own points get what they would in the whole set.
class Relaxation {
 public:
  Relaxation(const Density& density, double distance, const DistributedPoints& points, Observer& observer)
      : density_(density),
        geometry_(density.geometry()),
        distance_(distance),
        team_(points.team()),
        entries_(points.tree().all_entries()),
        owned_{points.owned().data() - entries_.data(),
               points.owned().data() - entries_.data() + std::ssize(points.owned())},
        blocks_((entries_.size() + block_points - 1) / block_points),
        places_(entries_.size()),
        moved_(entries_.size(), 1) {
    std::ranges::transform(entries_, places_.begin(), &Entry::place);
    in_blocks(team_, observer, std::ssize(entries_), block_points,
              [&](Range block) { list_pairs(points.tree(), block); });
  }

  void step(Observer& observer) {
    in_blocks(team_, observer, std::ssize(entries_), block_points, [&](Range block) { find_moves(block); });
    std::ranges::fill(moved_, 0);
    for (const Block& block : blocks_) {
      for (const auto& [point, place] : block.moves) {
        places_[point] = place;
        moved_[point] = 1;
      }
    }
  }

  Overlaps overlaps() const {
    ExactSum energy;
    std::int64_t ends = 0;
    double least = distance_;
    for (auto point = owned_.first; point < owned_.last; ++point) {
      for (const std::int32_t other : neighbours_of(point)) {
        const double gap = std::sqrt(distance2(geometry_.displacement(places_[other], places_[point]), {}));
        if (gap >= distance_ * (1 + 1e-9)) continue;
        ++ends;
        energy += std::pow(1 - gap / distance_, 2) / 2;
        least = std::min(least, gap);
      }
    }
    return {team_.total(ends) / 2, team_.total(energy), -team_.max(-least)};
  }

  std::vector<Labelled<Position>> owned_places() const {
    std::vector<Labelled<Position>> labelled;
    labelled.reserve(owned_.size());
    for (auto i = owned_.first; i < owned_.last; ++i)
      labelled.push_back({static_cast<std::int64_t>(entries_[i].index), places_[i]});
    return labelled;
  }

 private:
  struct Block {
    std::vector<std::int32_t> starts{0};  ///< Of each point's neighbours.
    std::vector<std::int32_t>
        neighbours;  ///< In the order of the set, so that sums over them are the same on any rank.
    std::vector<std::pair<std::int64_t, Position>> moves;
  };

  std::span<const std::int32_t> neighbours_of(std::int64_t point) const {
    const Block& block = blocks_[point / block_points];
    const std::int32_t* const start = &block.starts[point % block_points];
    return std::span(block.neighbours).subspan(start[0], start[1] - start[0]);
  }

  void list_pairs(const KdTree& tree, Range points) {
    Block& block = blocks_[points.first / block_points];
    const double reach2 = std::pow(list_reach * distance_, 2);
    std::vector<std::int32_t> found;
    for (auto point = points.first; point < points.last; ++point) {
      found.clear();
      tree.search(
          places_[point],
          [&](const Box& box, const Position& origin) { return box.distance2(origin) < reach2; },
          [&](std::span<const Entry> others, const Position& origin) {
            for (const Entry& other : others) {
              if (distance2(other.place, origin) < reach2 && &other != &entries_[point])
                found.push_back(static_cast<std::int32_t>(&other - entries_.data()));
            }
          });
      std::ranges::sort(found, {}, [&](std::int32_t other) { return entries_[other].index; });
      block.neighbours.insert(block.neighbours.end(), found.begin(), std::unique(found.begin(), found.end()));
      block.starts.push_back(static_cast<std::int32_t>(block.neighbours.size()));
    }
  }

  /// Each end of a pair goes half the way. Duplicates part along the first axis.
  Position push_on(std::int64_t point) const {
    Position push{};
    for (const std::int32_t other : neighbours_of(point)) {
      const Position away = geometry_.displacement(places_[other], places_[point]);
      const double gap2 = distance2(away, {});
      if (gap2 >= aim * aim * distance_ * distance_) continue;
      const double gap = std::sqrt(gap2);
      if (gap == 0) push[0] += entries_[point].index < entries_[other].index ? -distance_ / 2 : distance_ / 2;
      for (int axis = 0; gap > 0 && axis < 3; ++axis)
        push[axis] += (aim * distance_ - gap) / 2 * away[axis] / gap;
    }
    return push;
  }

  /// The whole push, or else a half of it, or at the edge of a mask its part along one axis.
  std::optional<Position> pushed(std::int64_t point, Position push) const {
    const double most = farthest_move * distance_;
    const double scale = std::min(1.0, most / 2 / std::sqrt(distance2(push, {})));
    for (const Position& share : {Position{1, 1, 1}, Position{0.5, 0.5, 0.5}, Position{1, 0, 0},
                                  Position{0, 1, 0}, Position{0, 0, 1}}) {
      Position place = places_[point];
      for (int axis = 0; axis < 3; ++axis) place[axis] += scale * share[axis] * push[axis];
      place = density_.project(place);
      if (place != places_[point] && !density_.vanishes_at(place) &&
          distance2(geometry_.displacement(entries_[point].place, place), {}) <= most * most)
        return place;
    }
    return {};
  }

  void find_moves(Range points) {
    Block& block = blocks_[points.first / block_points];
    block.moves.clear();
    for (auto point = points.first; point < points.last; ++point) {
      if (moved_[point] == 0 &&
          std::ranges::none_of(neighbours_of(point), [&](std::int32_t other) { return moved_[other] != 0; }))
        continue;
      const Position push = push_on(point);
      if (distance2(push, {}) < std::pow(1e-4 * distance_, 2)) continue;
      if (const auto place = pushed(point, push)) block.moves.emplace_back(point, *place);
    }
  }

  const Density& density_;
  const Geometry& geometry_;
  double distance_;
  const Team& team_;
  std::span<const Entry> entries_;  ///< As they were at the start.
  Range owned_;
  std::vector<Block> blocks_;
  std::vector<Position> places_;
  std::vector<char> moved_;  ///< In the last step.
};

}  // namespace

Overlaps relax(const Team& team, const Density& density, double distance, Share& points, Observer& observer) {
  const DistributedPoints spread(team, {density.space(), points}, (steps + 1) * list_reach * distance);
  Relaxation relaxation(density, distance, spread, observer);
  for (int step = 0; step < steps; ++step) relaxation.step(observer);
  points =
      flattened(in_label_order(team, relaxation.owned_places(), spread.size()), density.geometry().dim());
  return relaxation.overlaps();
}

}  // namespace bluecap
