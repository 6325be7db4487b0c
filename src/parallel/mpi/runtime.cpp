#include "parallel/runtime.hpp"

#include <mpi.h>

#include <cstdlib>

#include "parallel/mpi/transport.hpp"

namespace bluecap {

void require_mpi(std::string_view /*need*/) {}

Team start_mpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  return Team(mpi_transport(MPI_COMM_WORLD));
}

void end_mpi() {
  if (mpi_is_running()) MPI_Finalize();
}

bool mpi_is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

void abort_ranks(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

Team team_of(const void* communicator) {
  return Team(mpi_transport(*static_cast<const MPI_Comm*>(communicator)));
}

}  // namespace bluecap
