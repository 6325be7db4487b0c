#pragma once

#include <cstdint>

namespace bluecap {

/// What a dry run estimates that the work takes on an allocation.
struct Needs {
  double rank_bytes = 0;          ///< The memory of the work and its inputs on the fullest rank.
  double node_bytes = 0;          ///< All the memory of the fullest node's ranks, with their code and MPI's.
  std::int64_t useful_ranks = 0;  ///< The most ranks that would have work.
  double processor_hours = 0;     ///< A rough sum over all the cores, without any waiting.
};

}  // namespace bluecap
