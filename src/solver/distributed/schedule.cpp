#include "solver/distributed/schedule.hpp"

#include <utility>

#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr std::int32_t unchanged = 1;    // such a cell is awake in the first iteration alone
constexpr std::uint64_t push_round = 1;  // the samples and the baselines draw in round 0

}  // namespace

Schedule::Schedule(Tessellation& tessellation, Margin margin, Rules rules)
    : tessellation_(tessellation), rules_(rules) {
  Neighbours neighbours = find_neighbours(tessellation, margin, rules.rotations);
  tile_sweeps_ = std::move(neighbours.tiles);
  for (const std::vector<Visit>& visits : plan_visits(tessellation, std::move(neighbours.seams))) {
    Gathering gathering(tessellation, visits);
    std::vector<Sweep> sweeps(gathering.groups().size());
    in_parallel(std::ssize(sweeps), [&](std::int64_t i) {
      sweeps[i] = sweep_over(gathering.groups()[i], tessellation.cells, margin, tessellation.layout.dim,
                             rules.rotations);
    });
    rounds_.push_back({std::move(gathering), std::move(sweeps)});
  }
  awake_until_.assign(tessellation.cells.size(), unchanged);
}

Schedule::~Schedule() { tessellation_.dismiss_guests(); }

std::int32_t Schedule::last_awake(Range cells) const {
  std::int32_t latest = 0;
  for (auto i = cells.first; i < cells.last; ++i) latest = std::max(latest, awake_until_[i]);
  return latest;
}

void Schedule::put_still_tiles_to_rest() {
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    tessellation_.at_rest[tile] = last_awake(range) == unchanged ? 1 : 0;
  });
}

Tally Schedule::exchange(const Work& work) {
  const Workspace workspace{tessellation_.cells,         awake_until_, ++iteration_, tessellation_.layout,
                            tessellation_.frame.wraps(), rules_};
  std::vector<Tally> tallies(tile_sweeps_.size());
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    if (last_awake(range) >= iteration_) tallies[tile] = work(tile_sweeps_[tile], workspace);
  });
  for (SeamRound& round : rounds_) {
    round.gathering.arrive(awake_until_, iteration_);
    in_parallel(std::ssize(round.sweeps),
                [&](std::int64_t i) { tallies[i] += work(round.sweeps[i], workspace); });
    round.gathering.go_home(awake_until_, iteration_ + 1);  // those that this round changed
  }
  return total(tallies);
}

Tally Schedule::move_sites(Motion motion, const Random& random) {
  if (motion == Motion::none) return {};
  std::vector<Tally> tallies(tessellation_.tiles.size());
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    if (last_awake(range) < iteration_) return;
    Tally tally;
    for (auto i = range.first; i < range.last; ++i) {
      if (awake_until_[i] < iteration_) continue;
      const std::int64_t moves = tally.moves;
      const auto noise = motion == Motion::push ? random.uniform(tessellation_.sites.first + i, push_round)
                                                : std::array<double, 4>();
      move_site(tessellation_.cells[i], tessellation_.frame, motion, noise, tally);
      if (tally.moves > moves) awake_until_[i] = iteration_ + 1;
    }
    tallies[tile] = tally;
  });
  return total(tallies);
}

}  // namespace bluecap
