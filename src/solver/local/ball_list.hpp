#pragma once

#include "solver/local/balls.hpp"

namespace bluecap {

/// Some balls of a set, laid out so that vectors can test many against one.
struct BallList {
  std::vector<std::int32_t> indices;  ///< In the set, and padded to whole vectors with balls that meet none.
  std::array<std::vector<std::int32_t>, 3> centres;
  std::vector<float> radii;

  void assign(std::span<const Ball> set, std::span<const std::int32_t> chosen);

  /// Appends {j, i} for each ball j of the list that overlaps ball i of the set, as overlap() has it, for
  /// every i of `queries`. If j is among them too, only the pair with j < i counts.
  void add_overlaps(std::span<const Ball> set, Range queries, const Frame& frame,
                    std::vector<CellPair>& pairs) const;
};

}  // namespace bluecap
