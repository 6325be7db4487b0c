#include "solver/local/active_edges.hpp"

#include <utility>

namespace bluecap {

// Both loops write every item and count only some, as a branch would be mispredicted.
const ActiveEdges& ActiveEdges::of(const CellGraph& graph, const Cell* cells,
                                   const std::int32_t* active_until, std::int32_t iteration) {
  thread_local ActiveEdges found;
  const std::span<const CellGraph::Edge> all = graph.edges;
  if (found.edges_.size() <= all.size()) {
    found.cells_.resize(2 * all.size() + 1);
    found.cells_before_.resize(all.size() + 1);
    found.edges_.resize(all.size() + 1);
  }
  std::int32_t* const edges = found.edges_.data();
  std::int32_t* const needed = found.cells_.data();
  std::int32_t* const needed_before = found.cells_before_.data();

  std::size_t count = 0;
  for (std::int32_t edge = 0; edge < std::ssize(all); ++edge) {
    __builtin_prefetch(&all[std::min<std::size_t>(edge + 128, all.size() - 1)]);
    const auto [low, high] = all[edge].cells;
    edges[count] = edge;
    count += static_cast<std::size_t>(std::max(active_until[low], active_until[high]) >= iteration);
  }
  found.count_ = count;

  std::array<std::int32_t, 1024> latest{};  // for each remainder, one more than the last such cell
  std::int32_t listed = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto [low, high] = all[edges[i]].cells;
    for (const std::int32_t cell : {low, high}) {
      __builtin_prefetch(&cells[cell], 0, 2);
      needed[listed] = cell;
      listed += static_cast<std::int32_t>(std::exchange(latest[cell % latest.size()], cell + 1) != cell + 1);
    }
    needed_before[i + 1] = listed;
  }
  return found;
}

}  // namespace bluecap
