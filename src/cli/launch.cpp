#include "launch.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <cmath>
#include <cstdlib>
#include <thread>

#include "base/stopwatch.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {
namespace {

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

long number_in(const char* name) { return is_set(name) ? std::strtol(std::getenv(name), nullptr, 10) : 0; }

}  // namespace

Launch::Launch() : launched_(is_set("PMIX_RANK") || is_set("PMI_RANK") || is_set("OMPI_COMM_WORLD_SIZE")) {
  if (!launched_) return;
  // On one node Open MPI needs no fabric, and looking for one takes most of its start-up.
  if (is_set("OMPI_COMM_WORLD_SIZE") &&
      number_in("OMPI_COMM_WORLD_SIZE") == number_in("OMPI_COMM_WORLD_LOCAL_SIZE")) {
    setenv("OMPI_MCA_pml", "ob1", 0);
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  team_ = Team(MPI_COMM_WORLD);
  rescue_ = Team(MPI_COMM_WORLD);
}

Launch::~Launch() {
  team_ = rescue_ = Team();
  if (launched_) MPI_Finalize();
}

void Launch::check() const {
  if (launched_ || number_in("SLURM_STEP_NUM_TASKS") < 2 || is_set("SLURM_PTY_PORT")) return;
  throw InputError("srun started several tasks without MPI; use srun --mpi=pmix, or mpirun");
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
  if (launched_ ? team_.is_root() : number_in("SLURM_PROCID") == 0 || number_in("SLURM_STEP_NUM_TASKS") < 2) {
    std::fputs(line.c_str(), stderr);
  }
  return status;
}

}  // namespace bluecap
