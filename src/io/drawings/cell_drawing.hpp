#pragma once

#include <bluecap/voronoi.hpp>

#include "geometry/ensemble.hpp"
#include "io/drawings/drawing.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Lays out a 2D set and its cells on a sheet. Each rank gives its share of them, and gets the whole drawing.
/// Collective.
Drawing drawing_of_cells(const Team& team, const Ensemble& points, const Cells& cells,
                         const std::string& title);

}  // namespace bluecap
