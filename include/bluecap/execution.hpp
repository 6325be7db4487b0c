#pragma once

#include <mpi.h>

#include <functional>
#include <string_view>

namespace bluecap {

/// Where a call runs, and who hears from it. The functions may be empty. Each rank calls its own, on the
/// calling thread. If one throws, the call is cancelled, and then throws that exception on that rank.
struct Execution {
  /// All its ranks must make the call, with the same arguments, from a thread that may use MPI. The
  /// library works on a duplicate. With MPI_COMM_NULL the process works alone, and needs no MPI_Init.
  MPI_Comm communicator = MPI_COMM_NULL;
  /// On each rank. 0 takes the rank's share of the cores.
  int threads = 0;
  /// `fraction` runs from 0 to 1 through each phase of the work, which `stage` describes.
  std::function<void(double fraction, std::string_view stage)> progress = {};
  std::function<void(std::string_view message)> warn = {};
  /// Asked often. Once it is true on any rank, the call throws Cancelled on all.
  std::function<bool()> cancel = {};
};

}  // namespace bluecap
