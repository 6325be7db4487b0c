#pragma once

#include <cstdint>
#include <string>

#include "density/raster.hpp"

namespace bluecap {

/// Cells along each axis that resolve an expression for so many points.
std::size_t expression_resolution(int dim, std::int64_t points);

/// An expression in x, y and, in 3D, z, at the centre of each cell. Throws an InputError if it is
/// malformed, negative or undefined anywhere, or zero everywhere.
Raster rasterize(const std::string& expression, int dim, std::size_t resolution);

}  // namespace bluecap
