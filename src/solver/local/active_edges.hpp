#pragma once

#include "solver/local/cell_graph.hpp"

namespace bluecap {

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
