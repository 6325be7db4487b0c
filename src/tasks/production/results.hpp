#pragma once

#include "geometry/ensemble.hpp"
#include "io/hdf5/writer.hpp"
#include "solver/solver.hpp"

namespace bluecap {

struct HistoryRow {
  std::int64_t set;
  Iteration iteration;
};

/// The finished sets of a run, or of its checkpoint. The ranks hold consecutive stretches of the points,
/// and of the history.
struct Results {
  Ensemble ensemble;
  std::vector<HistoryRow> history;
  std::int64_t iterations = 0;  ///< The most of any set.
  bool converged = true;        ///< All of them.
};

/// Writes the rows of the sets `sets` as the group /history. Collective.
void put_history(hdf5::Writer& file, std::span<const HistoryRow> history, Range sets);

}  // namespace bluecap
