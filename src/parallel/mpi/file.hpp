#pragma once

#include <mpi.h>

#include "parallel/transport.hpp"

namespace bluecap {

/// Opens an existing file for writing, through MPI-IO. `rescue` has the same ranks, which meet there after an
/// error.
std::unique_ptr<Transport::File> open_mpi_file(MPI_Comm communicator, std::shared_ptr<const Transport> rescue,
                                               const char* path);

}  // namespace bluecap
