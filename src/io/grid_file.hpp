#pragma once

#include "geometry/sampling_domain.hpp"
#include "io/input_file.hpp"

namespace bluecap {

/// Reads an array [y, x] or [z, y, x] from a .npy file, or from an HDF5 file in which it is the dataset
/// "density", "density/grid" or the only one; or a map from a GeoTIFF. The values are not yet checked. Throws
/// an InputError.
LoadedGrid read_grid(const Path& path);

}  // namespace bluecap
