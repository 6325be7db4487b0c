#pragma once

#include "geometry/loaded_mesh.hpp"
#include "io/input_file.hpp"

namespace bluecap {

/// Whether it is an HDF5 result that has the shape with it that its points fill.
bool stores_shape(const Path& path);

/// Reads GeoJSON, a mesh or such a result, by the extension. The shape is not yet checked. Throws an
/// InputError.
LoadedShape read_shape(const Path& path);

}  // namespace bluecap
