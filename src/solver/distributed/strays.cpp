#include "solver/distributed/strays.hpp"

#include <cmath>
#include <numeric>

#include "parallel/threads.hpp"
#include "solver/distributed/gathering.hpp"
#include "solver/distributed/neighbours.hpp"
#include "solver/local/rotation.hpp"

namespace bluecap {
namespace {

constexpr int most_passes =
    4;  // each follows one line for each cell, which may have strays in several places
constexpr float stray_distance = 3;  // in radii of the cells around

/// The line from the site of a long cell to its farthest sample.
struct Trail {
  std::int32_t cell;  ///< On its own rank.
  std::int64_t tile;
  Point from;
  Shift line;

  Point at(double share, const Frame& frame) const {
    Shift part{};
    for (int axis = 0; axis < 3; ++axis) part[axis] = std::llround(share * static_cast<double>(line[axis]));
    return frame.moved(from, part);
  }

  double length2() const {
    return std::transform_reduce(line.begin(), line.end(), 0.0, std::plus(),
                                 [](double step) { return step * step; });
  }

  Ball ball(const Frame& frame) const {
    return {at(0.5, frame), static_cast<float>(std::sqrt(length2()) / 2)};
  }

  /// The share of the way at which it passes a point.
  double progress(const Point& point) const {
    double along = 0;
    for (int axis = 0; axis < 3; ++axis)
      along += static_cast<double>(line[axis]) * difference(point[axis], from[axis]);
    return std::clamp(along / length2(), 0.0, 1.0);
  }

  /// The balls that it runs through, in rising order.
  std::vector<std::int32_t> crossed(const BallTree& tree, const Frame& frame) const {
    std::vector<std::int32_t> found;
    tree.find(ball(frame), found);
    std::erase_if(found, [&](std::int32_t i) {
      return !overlap(tree[i], {at(progress(tree[i].centre), frame), 0});
    });
    return found;
  }
};

Trail trail_of(const Cell& cell, std::int32_t place, std::int64_t tile, int dim) {
  Point farthest = cell.site;
  for (int slot = 0; slot < cell.capacity; ++slot) {
    const Point sample = cell.sample(slot, dim);
    if (distance2(sample, cell.site) > distance2(farthest, cell.site)) farthest = sample;
  }
  Trail trail{place, tile, cell.site, {}};
  for (int axis = 0; axis < 3; ++axis) trail.line[axis] = difference(farthest[axis], cell.site[axis]);
  return trail;
}

/// The trails of the cells that are much longer than those before or after them in their tile.
std::vector<Trail> find_trails(const Tessellation& tessellation) {
  std::vector<std::vector<Trail>> by_tile(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    const auto reach2 = [&](std::int64_t i) {
      return tessellation.cells[std::clamp(i, range.first, range.last - 1)].reach2;
    };
    for (auto i = static_cast<std::int32_t>(range.first); i < range.last; ++i) {
      const float usual = std::min({reach2(i - 2), reach2(i - 1), reach2(i + 1), reach2(i + 2)});
      if (reach2(i) <= stray_distance * stray_distance * usual) continue;
      by_tile[tile].push_back(
          trail_of(tessellation.cells[i], i, tessellation.tiles.first + tile, tessellation.layout.dim));
    }
  });
  std::vector<Trail> trails;
  for (const auto& some : by_tile) trails.insert(trails.end(), some.begin(), some.end());
  return trails;
}

/// A long cell stays at its tile. Any other goes to the first tile that has a trail through it.
std::vector<Visit> visits_along(std::span<const Trail> own, const Tessellation& tessellation,
                                std::span<const Ball> balls) {
  Mail mail;
  for (const auto& [region, rank] : regions_of(tessellation.team, balls)) {
    for (const Trail& trail : own) {
      if (overlap(trail.ball(tessellation.frame), region)) append(mail[rank], trail);
    }
  }
  std::map<std::int32_t, std::int64_t> hosts;
  for (const Trail& trail : own) hosts.emplace(trail.cell, trail.tile);
  const BallTree tree(balls);
  for (const Trail& trail : unpack<Trail>(tessellation.team.deliver(std::move(mail)))) {
    for (const std::int32_t cell : trail.crossed(tree, tessellation.frame)) hosts.emplace(cell, trail.tile);
  }
  std::vector<Visit> visits;
  visits.reserve(hosts.size());
  for (const auto& [cell, host] : hosts) visits.push_back({cell, host});
  return visits;
}

/// Each long cell of a group swaps with the cells on its trail, the farthest first. So each of those takes
/// samples from beside it, and gives up some for the next.
Tally relay(std::span<const std::int32_t> group, std::span<const Trail> trails, Tessellation& tessellation,
            std::span<const Ball> balls) {
  std::vector<Ball> chosen;
  for (const std::int32_t member : group) chosen.push_back(balls[member]);
  const BallTree tree(chosen);
  Tally tally;
  for (const std::int32_t member : group) {
    const auto trail = std::ranges::lower_bound(trails, member, {}, &Trail::cell);
    if (trail == trails.end() || trail->cell != member) continue;
    std::vector<std::int32_t> stops = trail->crossed(tree, tessellation.frame);
    std::ranges::stable_sort(stops, std::greater(),
                             [&](auto i) { return trail->progress(chosen[i].centre); });
    for (const std::int32_t stop : stops) {
      rotate_exactly(std::array{&tessellation.cells[member], &tessellation.cells[group[stop]]},
                     tessellation.layout, tally);
    }
  }
  for (const std::int32_t member : group) tessellation.cells[member].recount(tessellation.layout.dim);
  return tally;
}

}  // namespace

Int128 relay_strays(Tessellation& tessellation) {
  Int128 gain = 0;
  for (int pass = 0; pass < most_passes; ++pass) {
    const std::vector<Trail> trails = find_trails(tessellation);
    if (!tessellation.team.any(!trails.empty())) break;
    std::vector<Ball> balls;
    balls.reserve(tessellation.own().size());
    for (const Cell& cell : tessellation.own()) balls.push_back({cell.site, std::sqrt(cell.reach2)});
    for (const Trail& trail : trails) balls[trail.cell].radius = 0;  // it is no stop for the others

    Gathering gathering(tessellation, visits_along(trails, tessellation, balls), balls);
    std::vector<Tally> tallies(gathering.groups().size());
    in_parallel(std::ssize(tallies), [&](std::int64_t i) {
      tallies[i] = relay(gathering.groups()[i], trails, tessellation, balls);
    });
    gathering.go_home({}, 0);
    tessellation.dismiss_guests();
    gain += total(tallies).gain;
  }
  return gain;
}

}  // namespace bluecap
