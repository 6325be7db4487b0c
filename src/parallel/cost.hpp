#pragma once

#include <cmath>
#include <cstdint>

namespace bluecap {

/// The ranks that share some work. A node has consecutive ones.
struct Ranks {
  int all = 1;
  int on_node = 1;

  /// Work in `parts` equal parts is dealt to the ranks in order. Returns the mean share of it that a rank of
  /// the fullest node has.
  double share_of(std::int64_t parts) const {
    const auto count = static_cast<double>(parts);
    return std::ceil(count * on_node / all) / (count * on_node);
  }
};

/// An estimate of what some work takes. `./bootstrap bench --only planning` compares it with real runs.
struct Cost {
  /// The most memory that it adds to a rank, as a mean over the fullest node. With one rank on each node,
  /// that is the memory of the fullest rank.
  double bytes = 0;
  double seconds = 0;               ///< The processor time of all the ranks, without their waiting.
  std::int64_t useful_ranks = 1;    ///< Any further ranks would have little or no work.
  bool threads_go_further = false;  ///< Threads still share the work of each of so many ranks.
  double checkpoint_bytes = 0;      ///< The largest size of its checkpoint.
  double saving_bytes = 0;          ///< The memory that a rank adds while it writes that.
};

}  // namespace bluecap
