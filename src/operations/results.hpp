#pragma once

#include "base/iteration.hpp"
#include "geometry/ensemble.hpp"

namespace bluecap::operations {

struct HistoryRow {
  std::int64_t set;
  Iteration iteration;
};

/// Finished sets. The ranks hold consecutive stretches of the points, and of the history.
struct Results {
  Ensemble ensemble;
  std::vector<HistoryRow> history = {};
  std::int64_t iterations = 0;  ///< The most of any set.
  bool converged = true;        ///< All of them.
  bool resumed = false;         ///< From a checkpoint.
  std::int64_t scans = 0;       ///< This rank's, in this process.
};

}  // namespace bluecap::operations
