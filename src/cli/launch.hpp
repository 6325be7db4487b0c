#pragma once

#include <string_view>

#include "parallel/team.hpp"

namespace bluecap {

/// What the environment says of how this process was started, before MPI is asked.
struct Launcher {
  bool speaks_mpi = false;  ///< It is mpirun, srun with MPI, or another MPI's launcher.
  long rank = 0;
  long size = 1;  ///< It has started at least so many tasks.
  bool size_is_exact = true;

  static Launcher of_this_process();

  /// A task that is alone works without MPI. So it starts sooner, and a script can run it any number of
  /// times.
  bool needs_mpi() const { return speaks_mpi && (size > 1 || !size_is_exact); }
};

/// MPI for the life of the program. A process that is alone never starts it.
class Launch {
 public:
  Launch() = default;
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  ~Launch();

  /// Of the processes that the launcher started, whether this is the one that prints.
  bool speaks() const { return launcher_.rank == 0; }

  /// Refuses to be one of several tasks that do not form one team, and would each do all the work.
  const Team& start();

  /// Prints the cause once and returns `status`. If the other ranks do not fail too, they may be waiting
  /// for this one, and it ends them all.
  int fail(std::string_view cause, int status) const;

 private:
  Launcher launcher_ = Launcher::of_this_process();
  bool launched_ = false;
  Team team_;
  Team rescue_;  ///< For failures alone, so they cannot meet the work's messages.
};

}  // namespace bluecap
