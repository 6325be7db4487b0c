#pragma once

#include "io/hdf5/handle.hpp"

namespace bluecap::hdf5 {

/// File access that keeps a failed write from HDF5, and puts its errno in `error`, which must outlive the
/// file. HDF5 cannot recover if a write fails while it closes a file: it crashes later, in MPI_Finalize.
Handle write_access(int& error);

}  // namespace bluecap::hdf5
