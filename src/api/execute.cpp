#include "execute.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"
#include "parallel/threads.hpp"

namespace bluecap {

void execute(const Execution& execution, const std::function<void(const Team&)>& work) {
  if (execution.threads < 0 || execution.threads > limits::threads) {
    throw InputError(fmt::format("the number of threads is {}, but must be from 0 to {}", execution.threads,
                                 limits::threads));
  }
  Team team;
  if (execution.communicator != MPI_COMM_NULL) {
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (started == 0 || ended != 0)
      throw InputError("a communicator can be used only between MPI_Init and MPI_Finalize");
    team = Team(execution.communicator);
  }
  const int share = default_thread_count(team);
  with_threads(execution.threads > 0 ? execution.threads : share, [&] { work(team); });
}

}  // namespace bluecap
