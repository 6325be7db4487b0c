#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "parallel/cost.hpp"

namespace bluecap {

/// A run gets a power of two of ranks, or all.
inline int next_width(int width, int ranks) { return 4 * width > ranks ? ranks : 2 * width; }

struct Load {
  std::int64_t run;
  double points = 0;               ///< In all its sets: the measure of its work.
  std::array<double, 32> bytes{};  ///< On each rank, for each width in turn from 1.
  Cost longest = {};               ///< The cost of its longest step, on all the ranks.
};

/// Runs that go to groups of `width` ranks, the largest first.
struct Phase {
  int width;
  std::vector<std::int64_t> runs;
};

/// Gives each run the fewest ranks, as a power of two or all, on which it fits in `memory` bytes each and
/// does not outlast the sweep as a whole. The widest phase comes first.
std::vector<Phase> plan_phases(std::vector<Load> loads, int ranks, double memory);

}  // namespace bluecap
