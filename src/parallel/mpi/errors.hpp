#pragma once

#include <mpi.h>

#include <string>
#include <string_view>

namespace bluecap {

/// MPI's own words for a status.
std::string mpi_error_text(int status);

/// After a failed call the ranks are out of step, and the others may wait for this one for ever. They could
/// not agree on an exception, so this prints the error and ends them all.
[[noreturn]] void end_job(std::string_view call, int status);

}  // namespace bluecap

/// Makes a call of MPI's, and ends the job if it fails.
#define CALL_MPI(call, ...)                                                                  \
  do {                                                                                       \
    if (const int status = call(__VA_ARGS__); status != MPI_SUCCESS) end_job(#call, status); \
  } while (false)
