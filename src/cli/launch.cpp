#include "launch.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <cmath>
#include <cstdlib>

#include "parallel/memory.hpp"
#include "parallel/rendezvous.hpp"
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
  // Lower ranks give up first, so that few of them speak.
  if (!all_arrive(rescue_, 2 + std::log2(1 + team_.rank()) / 2)) {
    std::fputs(fmt::format("bluecap: on rank {}: {}\n", team_.rank(), message).c_str(), stderr);
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  // Another MPI's first task may not know that there are others, so all that know speak.
  // So does a rank that fails before MPI has started: when it ends, mpirun may kill the first unheard.
  if (speaks() || (launched_ ? team_.size() == 1 : status == 1 || launcher_.needs_mpi()))
    std::fputs(line.c_str(), stderr);
  return status;
}

}  // namespace bluecap
