#pragma once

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

/// Throws an InputError if an earlier process of this task has used MPI, which only one can.
void claim_task();

/// On one node Open MPI needs no fabric, and looking for one takes most of its start-up. This spares it the
/// search, unless the site or the user has chosen how it sends messages.
void skip_search_for_fabrics();

}  // namespace bluecap
