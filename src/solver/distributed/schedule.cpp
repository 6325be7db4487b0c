#include "solver/distributed/schedule.hpp"

#include <utility>

#include "base/assert.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr std::int32_t unchanged = 1;  // a cell that never changes is active in iteration 1 alone
/// Keeps these random numbers apart from those of the samples and the baselines, which use round 0.
constexpr std::uint64_t perturbation_round = 1;

}  // namespace

Schedule::Schedule(Tessellation& tessellation, BoundingRule bounding, Rules rules, StopRequest& stop)
    : tessellation_(tessellation), rules_(rules) {
  Neighbours neighbours = find_neighbours(tessellation, bounding, rules.rotations, stop);
  tile_graphs_ = std::move(neighbours.tiles);
  for (std::vector<Transfer>& transfers : plan_seam_rounds(tessellation, std::move(neighbours.seams))) {
    Migration migration(tessellation, transfers);
    std::vector<CellGraph> graphs(migration.groups().size());
    in_parallel(std::ssize(graphs), [&](std::int64_t i) {
      graphs[i] = graph_of(migration.groups()[i], tessellation.cells(), bounding, tessellation.frame(),
                           rules.rotations);
    });
    rounds_.push_back({std::move(transfers), std::move(migration), std::move(graphs)});
  }
  active_until_.assign(tessellation.cells().size(), unchanged);
}

Schedule::~Schedule() { tessellation_.drop_imported_cells(); }

std::int32_t Schedule::last_active(Range cells) const {
  std::int32_t latest = 0;
  for (auto i = cells.first; i < cells.last; ++i) latest = std::max(latest, active_until_[i]);
  return latest;
}

void Schedule::mark_tiles_at_rest() {
  BLUECAP_ASSERT(rules_.exact && iteration_ > 0);
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    tessellation_.set_at_rest(tile, last_active(range) == unchanged);
  });
}

Tally Schedule::exchange(StopRequest& stop, const Work& work) {
  if (!std::exchange(interrupted_, true)) {
    ++iteration_;
    tiles_done_.assign(tile_graphs_.size(), 0);
    tallies_.assign(tile_graphs_.size(), {});
  }
  const Workspace workspace{tessellation_.cells(),  active_until_,         iteration_,
                            tessellation_.layout(), tessellation_.frame(), rules_};
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    if (tiles_done_[tile] != 0 || last_active(range) < iteration_ || stop.seen()) return;
    tallies_[tile] += work(tile_graphs_[tile], workspace);
    tiles_done_[tile] = 1;
  });
  stop.cancellation_point();
  interrupted_ = false;

  for (SeamRound& round : rounds_) {
    BLUECAP_ASSERT(round.graphs.size() <= tallies_.size());  // a tile owns one group at most
    round.migration.forward(active_until_, iteration_);
    in_parallel(std::ssize(round.graphs),
                [&](std::int64_t i) { tallies_[i] += work(round.graphs[i], workspace); });
    round.migration.reverse(active_until_, iteration_ + 1);  // only the cells that have changed
  }
  return total(tallies_);
}

Tally Schedule::move_sites(Motion motion, const Random& random) {
  if (motion == Motion::none) return {};
  std::vector<Tally> tallies(tessellation_.own_tiles().size());
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    if (last_active(range) < iteration_) return;
    Tally tally;
    for (auto i = range.first; i < range.last; ++i) {
      if (active_until_[i] < iteration_) continue;
      const std::int64_t moves = tally.moves;
      const auto noise = motion == Motion::perturb
                             ? random.uniform(tessellation_.own_sites().first + i, perturbation_round)
                             : std::array<double, 4>();
      move_site(tessellation_.cells()[i], tessellation_.frame(), motion, noise, tally);
      if (tally.moves > moves) active_until_[i] = iteration_ + 1;
    }
    tallies[tile] = tally;
  });
  return total(tallies);
}

}  // namespace bluecap
