#include "launch.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <cmath>
#include <cstdlib>

#include "parallel/memory.hpp"
#include "parallel/rendezvous.hpp"
#include "parallel/runtime.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

const Team& Launch::start() {
  if (launcher_.needs_mpi() || launcher_.size > 1) require_mpi("a run on several tasks of mpirun or srun");
  if (launcher_.needs_mpi()) {
    claim_task();
    skip_search_for_fabrics();
    team_ = start_mpi();
    launched_ = true;
    rescue_ = team_.split(0);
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
  if (launched_) end_mpi();
}

int Launch::fail(std::string_view cause, int status) const {
  const std::string message = with_options_spelled(cause);
  const std::string line = fmt::format("bluecap: {}\n", message);
  // Lower ranks give up first, so that few of them speak.
  if (!all_arrive(rescue_, 2 + std::log2(1 + team_.rank()) / 2)) {
    std::fputs(fmt::format("bluecap: on rank {}: {}\n", team_.rank(), message).c_str(), stderr);
    abort_ranks(status);
  }
  // Usually the first rank alone prints. Under another MPI's launcher each task is a team of one, and only
  // the later ones can tell that something is wrong, so each prints. So does a rank that fails before MPI has
  // started, as mpirun may then kill the first before that is heard.
  if (speaks() || (launched_ ? team_.size() == 1 : status == 1 || launcher_.needs_mpi()))
    std::fputs(line.c_str(), stderr);
  return status;
}

}  // namespace bluecap
