// The life of MPI in this process. mpi/ defines these functions, or no_mpi/ in a build without it.
#pragma once

#include <string_view>

#include "parallel/team.hpp"

namespace bluecap {

/// In a build without MPI, throws an InputError which says that `need` takes the other build.
void require_mpi(std::string_view need);

/// Returns all the ranks that the launcher started.
Team start_mpi();
/// Does nothing unless MPI is running. No team of several ranks may be left.
void end_mpi();
/// Whether MPI has been started, by anyone, and not yet ended.
bool mpi_is_running();
/// Ends all the ranks at once.
[[noreturn]] void abort_ranks(int status);

/// A failed call of MPI ends the job without unwinding. If this is set, the failing thread calls it first, to
/// clean up.
inline thread_local std::function<void()> before_abort;

/// The ranks of the MPI_Comm at this address. The team works on a duplicate, so its messages never meet the
/// caller's.
Team team_of(const void* communicator);

/// A barrier that this rank gives up after so many seconds, as it must when it may have failed alone.
/// Returns whether all came. If not, the team can do nothing more together.
inline bool all_arrive(const Team& team, double patience) {
  return team.size() == 1 || team.transport().all_arrive(patience);
}

}  // namespace bluecap
