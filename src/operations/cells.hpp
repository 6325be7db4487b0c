#pragma once

#include <bluecap/voronoi.hpp>

#include "operations/placed_sets.hpp"

namespace bluecap::operations {

struct CellsRequest : DomainRequest {
  std::string input;  ///< This is a name for `read_points`. Its first set is taken.
  PointReader read_points;
};

struct CellsProblem : PlacedSets {
  Shape stored = {};  ///< This is the one set in its own units, as a file of the cells states it.
  std::shared_ptr<const Density> even = {};  ///< This is as in CellDomain.
  Demand demand = {};
};

CellsProblem resolve(const Team& team, const CellsRequest& request, Observer& observer);

/// Returns the cells of this rank's even share of the points.
Cells cells(const Team& team, const CellsProblem& problem, Observer& observer);

/// Returns that share of the points themselves, in their own units. Collective.
Ensemble stored_points(const Team& team, const CellsProblem& problem);

}  // namespace bluecap::operations
