#include "launch.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <cmath>
#include <cstdlib>
#include <thread>

#include "base/stopwatch.hpp"
#include "parallel/memory.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

const Team& Launch::start() {
  if (launcher_.needs_mpi()) {
    claim_task();
    skip_search_for_fabrics();
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    launched_ = true;
    team_ = Team(MPI_COMM_WORLD);
    rescue_ = Team(MPI_COMM_WORLD);
    share_node_with(team_);
  }
  if (team_.size() >= launcher_.size) return team_;
  throw InputError(
      launcher_.speaks_mpi
          ? "the launcher started several tasks, but MPI sees each alone, so it belongs to another MPI; use "
            "the mpirun of the MPI that bluecap was built with, or srun --mpi=pmix"
          : "srun started several tasks without MPI; use srun --mpi=pmix, or mpirun");
}

Launch::~Launch() {
  team_ = rescue_ = Team();
  if (launched_) MPI_Finalize();
}

int Launch::fail(std::string_view cause, int status) const {
  const std::string message = with_options_spelled(cause);
  const std::string line = fmt::format("bluecap: {}\n", message);
  if (rescue_.size() > 1) {
    // Lower ranks give up first, so that few of them speak.
    const double patience = 2 + std::log2(1 + team_.rank()) / 2;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(rescue_.handle(), &request);
    const Stopwatch waited;
    for (int all_here = 0; MPI_Test(&request, &all_here, MPI_STATUS_IGNORE), all_here == 0;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      if (waited.seconds() < patience) continue;
      std::fputs(fmt::format("bluecap: on rank {}: {}\n", team_.rank(), message).c_str(), stderr);
      MPI_Abort(MPI_COMM_WORLD, status);
    }
  }
  // Another MPI's first task may not know that there are others, so all that know speak.
  if (speaks() || (launched_ && team_.size() == 1)) std::fputs(line.c_str(), stderr);
  return status;
}

}  // namespace bluecap
