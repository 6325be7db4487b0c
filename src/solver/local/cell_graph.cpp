#include "solver/local/cell_graph.hpp"

#include "base/assert.hpp"
#include "solver/local/kernels.hpp"

namespace bluecap {
namespace {

/// A cell with more lower neighbours than this is far from compact, and would have too many triangles.
constexpr int most_triangle_neighbours = CellGraph::Triangle::most_gap + 1;

}  // namespace

CellGraph::CellGraph(std::span<const std::int32_t> cells, std::span<const CellPair> pairs, bool rotations) {
  members.reserve(cells.size());
  edges.reserve(pairs.size());
  thread_local std::vector<Triangle> found;
  std::size_t count = 0;
  std::vector<std::int32_t> edge_from(cells.size(), -1);  // the latest edge whose lower cell this is
  std::int32_t edge = 0;
  for (std::int32_t c = 0; c < std::ssize(cells); ++c) {
    const std::int32_t first = edge;
    for (; edge < std::ssize(pairs) && pairs[edge].high == c; ++edge) {
      edges.push_back({{cells[pairs[edge].low], cells[c]}, {}});
      edge_from[pairs[edge].low] = edge;
    }
    const bool with_triangles =
        rotations && edge - first <= most_triangle_neighbours && edge <= Triangle::most_edges;
    for (std::int32_t bc = first + 1; with_triangles && bc < edge; ++bc) {
      const std::int32_t b = pairs[bc].low;
      const Range of_b{members[b - 1].edges_end, members[b].edges_end};
      if (found.size() < count + of_b.size()) found.resize(2 * (count + of_b.size()));
      for (auto ab = static_cast<std::int32_t>(of_b.first); ab < of_b.last; ++ab) {
        const std::int32_t ac = edge_from[pairs[ab].low];
        found[count] = {ab, bc, ac};
        count += static_cast<std::size_t>(ac >= first);  // as a branch would be mispredicted
      }
    }
    members.push_back({cells[c], edge, static_cast<std::int32_t>(count)});
  }
  triangles.assign(found.data(), found.data() + count);
  BLUECAP_ASSERT(edge == std::ssize(pairs));  // or else they were not sorted
}

void CellGraph::drop_triangles() {
  triangles.clear();
  for (Member& member : members) member.triangles_end = 0;
}

Tally exchange_samples(CellGraph& graph, const Workspace& workspace) {
  const auto active = [&](const CellGraph::Member& member) {
    return workspace.active_until[member.cell] >= workspace.iteration;
  };
  return std::ranges::any_of(graph.members, active) ? kernels::exchange(graph, workspace) : Tally();
}

}  // namespace bluecap
