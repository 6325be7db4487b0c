#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace bluecap {

struct Load {
  std::int64_t run;
  double points;                           ///< In all its sets: the measure of its work.
  std::function<double(int ranks)> bytes;  ///< On each of so many ranks.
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
