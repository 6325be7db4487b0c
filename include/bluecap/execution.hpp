#pragma once

#include <mpi.h>

namespace bluecap {

/// Where a call runs.
struct Execution {
  /// All its ranks must make the call, with the same arguments, from a thread that may use MPI. The
  /// library works on a duplicate. With MPI_COMM_NULL the process works alone, and needs no MPI_Init.
  MPI_Comm communicator = MPI_COMM_NULL;
  /// On each rank. 0 takes the rank's share of the cores.
  int threads = 0;
};

}  // namespace bluecap
