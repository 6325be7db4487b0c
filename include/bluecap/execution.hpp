#pragma once

// The CMake target of a library that was built without MPI defines this.
#ifndef BLUECAP_NO_MPI
#include <mpi.h>
#endif

#include <bluecap/needs.hpp>
#include <cstddef>
#include <functional>
#include <optional>
#include <string_view>

namespace bluecap {

/// Where a call runs, and who hears from it. The functions may be empty. Each rank calls its own, on the
/// calling thread. If one throws, the call is cancelled, and then throws that exception on that rank.
struct Execution {
#ifdef BLUECAP_NO_MPI
  /// The process works alone. A communicator needs the library that was built with BLUECAP_MPI=ON.
  std::nullptr_t communicator = nullptr;
#else
  /// All its ranks must make the call, with the same arguments, from a thread that may use MPI. The
  /// library works on a duplicate. With MPI_COMM_NULL the process works alone, and needs no MPI_Init.
  MPI_Comm communicator = MPI_COMM_NULL;
#endif
  /// On each rank. 0 takes the rank's share of the cores.
  int threads = 0;
  /// `fraction` runs from 0 to 1 through each phase of the work, which `stage` describes.
  std::function<void(double fraction, std::string_view stage)> progress = {};
  std::function<void(std::string_view message)> warn = {};
  /// Asked often. Once it is true on any rank, the call throws Cancelled on all.
  std::function<bool()> cancel = {};
  /// The call only checks its request. It throws what the real one would throw before any work, or else
  /// returns an empty result.
  bool dry_run = false;
  /// With any of these three, a dry run plans for that allocation, and not for this machine. By default it
  /// has one node, one rank on each node, one thread on each rank, and no limit to its memory.
  std::optional<int> nodes = {};
  std::optional<int> ranks = {};           ///< On all the nodes together.
  std::optional<double> node_memory = {};  ///< In GB.
  /// A dry run calls this with its estimates, even if it then throws because the work would not fit.
  std::function<void(const Needs&)> needs = {};
};

}  // namespace bluecap
