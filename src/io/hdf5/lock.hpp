#pragma once

#include "io/hdf5/handle.hpp"
#include "parallel/fork.hpp"

namespace bluecap::hdf5 {

/// Held during every call of HDF5.
using Lock = LibraryLock<Handle>;

}  // namespace bluecap::hdf5
