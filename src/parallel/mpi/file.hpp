#pragma once

#include <mpi.h>

#include <string>

#include "parallel/transport.hpp"

namespace bluecap {

/// MPI's own words for a status.
std::string mpi_error_text(int status);

/// Opens an existing file for writing, through MPI-IO.
std::unique_ptr<Transport::File> open_mpi_file(MPI_Comm communicator, const char* path);

}  // namespace bluecap
