#pragma once

#include <mpi.h>

#include "parallel/transport.hpp"

namespace bluecap {

/// Opens an existing file for writing, through MPI-IO.
std::unique_ptr<Transport::File> open_mpi_file(MPI_Comm communicator, const char* path);

}  // namespace bluecap
