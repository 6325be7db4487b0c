#include "parallel/rendezvous.hpp"

#include <thread>

#include "base/stopwatch.hpp"

namespace bluecap {

bool all_arrive(const Team& team, double patience) {
  if (team.size() == 1) return true;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(team.handle(), &request);
  const Stopwatch waited;
  for (int all_here = 0; MPI_Test(&request, &all_here, MPI_STATUS_IGNORE), all_here == 0;) {
    if (waited.seconds() > patience) return false;
    if (waited.seconds() > 0.1) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

}  // namespace bluecap
