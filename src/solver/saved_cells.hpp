#pragma once

#include <optional>

#include "parallel/state.hpp"
#include "solver/distributed/tessellation.hpp"

namespace bluecap {

/// Writes the sites, their samples and which tiles are at rest. A cell holds `capacity` samples, or those of
/// the next level if an interrupted refinement had reached its tile. Collective.
void save_cells(StateWriter& state, const Tessellation& tessellation, int capacity, int finest);

/// Fills an empty tessellation with what save_cells wrote, on any number of ranks, with storage for
/// `finest` samples in each cell. Collective.
void restore_cells(StateReader& state, Tessellation& tessellation, int capacity, int finest);

/// The tiles that the cells were saved in, which a run keeps to its end. Unset if none were.
std::optional<Tiling> saved_tiling(const StateReader& state, std::int64_t sites);

}  // namespace bluecap
