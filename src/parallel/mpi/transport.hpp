#pragma once

#include <mpi.h>

#include "parallel/transport.hpp"

namespace bluecap {

/// Works on a duplicate of the communicator.
std::shared_ptr<const Transport> mpi_transport(MPI_Comm communicator);

}  // namespace bluecap
