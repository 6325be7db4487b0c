#pragma once

#include "solver/distributed/tessellation.hpp"

/// When a run packs its samples into 16 bits a coordinate, which halves their memory and their time.
///
/// Steps must be so coarse that the largest cell has room to change within 16 bits, and so fine that the
/// smallest keeps its shape. Where the cells differ too much for both, the samples stay wide. The functions
/// that take a tessellation are collective, and return whether they changed its frame.
namespace bluecap {

/// Whether a uniform set is sure to be packed from its first level to its last.
bool is_sure_to_pack(const Geometry& geometry, std::int64_t sites);

/// An epoch must start with the samples of every cell's neighbours in its range. If a packed cell has grown
/// too large for that, this takes a coarser frame, or the wide one.
bool keep_cells_in_range(Tessellation& tessellation);

/// The same, and it also packs wide samples if it can.
bool pack_samples(Tessellation& tessellation);

/// The same, just before the last refinement. A frame that was too rough for the result is given up.
bool pack_for_last_level(Tessellation& tessellation);

bool unpack_samples(Tessellation& tessellation);

}  // namespace bluecap
