#pragma once

#include <bluecap/voronoi.hpp>

#include "density/density.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// This is all that the cells need to know of their domain.
struct CellDomain {
  const Density& density;
  const Density&
      even;       ///< On a mesh or in a solid, this is the uniform density there. Elsewhere it is not used.
  Region region;  ///< This is the density's space in the user's units.
  const Polygons* polygons = nullptr;  ///< The points lie inside these, if there are any.
};

/// Returns whether the cells in such a domain have polygons and neighbours.
bool has_polygon_cells(const Geometry& geometry);

/// Returns the cells of this rank's even share of a set, in the user's units. Every rank gives the whole set,
/// in the density's space. The bits do not depend on the ranks. Collective.
Cells voronoi_cells(const Team& team, const PointSet& points, const CellDomain& domain, Observer& observer);

/// Returns the sum of all the ranks' measures or masses, whose bits do not depend on the ranks. Collective.
double total_of(const Team& team, std::span<const double> values);

/// Returns the most memory that they take on one of so many ranks.
double cells_bytes(const Geometry& geometry, std::int64_t points, int ranks);

}  // namespace bluecap
