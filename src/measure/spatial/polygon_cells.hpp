#pragma once

#include <bluecap/voronoi.hpp>

#include "density/density.hpp"
#include "geometry/interior.hpp"
#include "parallel/team.hpp"

/// Each function gives the polygons, the neighbours and the areas of this rank's even share of a set's
/// `count` points, in the user's units. The tree holds the distinct ones, in their space. Collective.
namespace bluecap {

/// The space is a 2D box or torus over the region. If there is a raster, the cells also get their masses
/// under it.
Cells cells_in_rectangle(const Team& team, const KdTree& tree, std::int64_t count, const Region& region,
                         const Raster* raster, Observer& observer);

/// The `interior` is that of the polygons.
Cells cells_in_polygons(const Team& team, const KdTree& tree, std::int64_t count, const Polygons& polygons,
                        const Interior& interior, Observer& observer);

}  // namespace bluecap
