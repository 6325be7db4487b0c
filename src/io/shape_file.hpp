#pragma once

#include "geometry/sampling_domain.hpp"
#include "io/input_file.hpp"

namespace bluecap {

/// Reads GeoJSON, a mesh or an HDF5 result that stores a shape, by the extension. The shape is not yet
/// checked. Throws an InputError.
LoadedShape read_shape(const Path& path, std::optional<Coordinates> coordinates = {});

}  // namespace bluecap
