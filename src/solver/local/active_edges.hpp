#pragma once

#include "solver/local/cell_graph.hpp"

namespace bluecap {

/// The edges of a graph that have an active cell, and when to fetch those cells' samples from memory.
class ActiveEdges {
 public:
  /// The result is valid until this thread's next call, which reuses its storage.
  static const ActiveEdges& of(const CellGraph& graph, const Cell* cells, const std::int32_t* active_until,
                               std::int32_t iteration);

  /// Indices into the graph's edges, in rising order.
  std::span<const std::int32_t> edges() const { return std::span(edges_).first(count_); }

  /// The cells to fetch when work on edges()[i] starts, so that they arrive in time for later edges.
  std::span<const std::int32_t> cells_to_fetch(std::size_t i) const {
    const auto needed_until = [&](std::size_t edge) {
      return cells_.data() + cells_before_[std::min(edge, count_)];
    };
    return {needed_until(i == 0 ? 0 : i + lead), needed_until(i + lead + 1)};
  }

 private:
  static constexpr std::size_t lead = 24;  // edges

  std::size_t count_ = 0;
  std::vector<std::int32_t> edges_;
  std::vector<std::int32_t> cells_;         ///< In the order in which the edges first need them.
  std::vector<std::int32_t> cells_before_;  ///< For each edge, how many of those the earlier ones need.
};

}  // namespace bluecap
