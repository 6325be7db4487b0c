#pragma once

#include "density/field.hpp"

namespace bluecap {

/// An expression on the unit square or cube, at a given resolution, for one point.
inline Raster rasterize(const std::string& expression, int dim, std::size_t resolution) {
  return rasterize(checked(parse_expression(expression, dim), dim), Geometry({Domain::box, dim}),
                   {resolution, resolution, dim == 3 ? resolution : 1}, 1);
}

}  // namespace bluecap
