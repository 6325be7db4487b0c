#include "solver/local/settle.hpp"

#include "base/assert.hpp"
#include "solver/local/motion.hpp"

namespace bluecap {

Tally exchange_and_settle(CellGraph& tile, const Workspace& workspace) {
  constexpr int rounds = 3;
  if (tile.members.empty()) return {};
  const Range cells{tile.members.front().cell, tile.members.back().cell + 1};
  BLUECAP_ASSERT(cells.size() == std::ssize(tile.members) && workspace.iteration > 1);

  // The rounds count on from this iteration, as if they were the next ones.
  Workspace ahead = workspace;
  Tally tally = exchange_samples(tile, ahead);
  for (int round = 0; round < rounds; ++round) {
    tally += move_sites(ahead, cells, Motion::centroid, 0, {});
    ++ahead.iteration;
    tally += exchange_samples(tile, ahead);
  }
  for (std::int32_t& until : workspace.active_until.subspan(cells.first, cells.size()))
    until = until > ahead.iteration ? workspace.iteration + 1 : std::min(until, workspace.iteration);
  return tally;
}

}  // namespace bluecap
