#pragma once

#include <functional>

#include "geometry/sampling_domain.hpp"

namespace bluecap {

/// The same field, which throws an InputError that gives the place where it is negative or not finite.
Field checked(const Field& field, int dim);

/// The field whose value at a place is that of `field` at `map(place)`.
Field composed(const Field& field, std::function<Position(const Position&)> map);

/// The cells along each axis of a grid that covers a flat domain, and is fine enough for so many points.
std::array<std::size_t, 3> grid_for(const Geometry& geometry, std::int64_t points);

/// A field at the centres of a grid over a flat domain. Cells that would hold more than one of `points` are
/// refined where it varies, and so are those in which it has a sharp peak. Throws an InputError if it is zero
/// everywhere.
Raster rasterize(const Field& field, const Geometry& geometry, const std::array<std::size_t, 3>& size,
                 std::int64_t points);

/// An expression in x, y and, in 3D, z. Throws an InputError if it is malformed.
Field parse_expression(const std::string& expression, int dim);

}  // namespace bluecap
