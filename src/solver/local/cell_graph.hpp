#pragma once

#include <vector>

#include "solver/local/cell.hpp"

namespace bluecap {

/// Two cells, by their indices in an array, the lower first.
struct CellPair {
  std::int32_t low;
  std::int32_t high;
};

/// Which exchanges are tried.
struct Rules {
  bool rotations = true;  ///< Among three mutual neighbours, as well as swaps between two.
  bool exact = false;     ///< Decide near ties exactly, so that a pass with no swap proves that none is left.
  bool settle = false;  ///< Within a tile, also move the sites to their centroids: see exchange_and_settle().
};

/// The cells that a graph refers to, and the state of the iteration.
struct Workspace {
  std::span<Cell> cells;
  /// For each cell, the last iteration that must examine it. A cell that changes stays active for the next
  /// one.
  std::span<std::int32_t> active_until;
  std::int32_t iteration = 0;
  SampleLayout layout;
  Frame frame;
  Rules rules;
  bool short_tags = false;  ///< Whether the tags' high words are all 0, so that they can stay where they are.
};

/// Which cells of a group are neighbours. The order of the members is the order of their exchanges.
struct CellGraph {
  struct Edge {
    CellPair cells;
    /// The best gain, when last seen, of a sample that goes from low to high, and from high to low.
    std::array<float, 2> gain;
  };
  /// The edges ab, bc and ac of the cells a < b < c. A solid has some 70 for each cell, so they are kept
  /// small.
  struct Triangle {
    static constexpr std::int32_t most_edges = 1 << 26;
    static constexpr std::int32_t most_gap = 63;

    Triangle() = default;
    Triangle(std::int32_t ab, std::int32_t bc, std::int32_t ac)
        : ab_(ab),
          rest_(static_cast<std::uint32_t>(bc) << 6 | (static_cast<std::uint32_t>(bc - ac) & most_gap)) {}

    std::size_t ab() const { return ab_; }
    std::size_t bc() const { return rest_ >> 6; }
    std::size_t ac() const { return bc() - (rest_ & most_gap); }

   private:
    std::uint32_t ab_ = 0;
    std::uint32_t rest_ = 0;  ///< bc, and the gap back to ac, which is an edge of the same highest cell.
  };
  /// A cell, and where the runs of the edges and triangles in which it is the highest cell end.
  struct Member {
    std::int32_t cell, edges_end, triangles_end;
  };

  std::vector<Member> members;
  std::vector<Edge> edges;
  std::vector<Triangle> triangles;

  CellGraph() = default;
  /// `pairs` are indices into `cells`, sorted by high and then by low.
  CellGraph(std::span<const std::int32_t> cells, std::span<const CellPair> pairs, bool rotations);

  void drop_triangles();
};

/// One pass of Algorithm 1: makes the exchanges that lower the energy along the edges and triangles that have
/// an active cell, and keeps the cells that change active.
Tally exchange_samples(CellGraph& graph, const Workspace& workspace);

/// The edges of a graph that have an active cell, in batches, and the cells that those need.
class ActiveEdges {
 public:
  static constexpr std::size_t batch_size = 48;

  /// The result is valid until this thread's next call, which reuses its storage.
  static const ActiveEdges& of(const CellGraph& graph, const Cell* cells, const std::int32_t* active_until,
                               std::int32_t iteration);

  std::size_t batches() const { return (edges_.size() + batch_size - 1) / batch_size; }
  /// Indices into the graph's edges, which rise from one batch to the next.
  std::span<const std::int32_t> batch(std::size_t index) const {
    return edges_.subspan(index * batch_size, std::min(batch_size, edges_.size() - index * batch_size));
  }
  /// The cells of all batches up to this one, in the order in which they are first needed.
  std::span<const std::int32_t> cells_until(std::size_t index) const {
    return std::span(cells_).first(cells_until_[std::min(index, batches() - 1)]);
  }

 private:
  void take_all(const CellGraph& graph, const Cell* cells);
  void take_active(const CellGraph& graph, const Cell* cells, const std::int32_t* active_until,
                   std::int32_t iteration);

  std::span<const std::int32_t> edges_;  ///< In one of the next two.
  std::vector<std::int32_t> all_;        ///< 0, 1, 2, …
  std::vector<std::int32_t> chosen_;
  std::vector<std::int32_t> cells_;
  std::vector<std::size_t> cells_until_;
};

}  // namespace bluecap
