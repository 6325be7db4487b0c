#pragma once

#include "solver/distributed/tessellation.hpp"
#include "solver/sampling.hpp"

namespace bluecap {

/// The samples per site of each level, from coarse to `finest`. Each divides the next.
std::vector<int> levels_up_to(int finest);

/// The storage that a cell needs to pass through every level up to `finest`. The first level starts wide.
std::size_t words_per_site(int finest, int dim, bool packed);

/// The storage that a cell is expected to need, which depends on whether the run will be packed.
std::size_t expected_words(const Sampling& sampling);

/// Gives each site the next samples along the curve, and puts it at their centroid. Collective.
void assign_along_curve(Tessellation& tessellation, const Sampling& sampling, StopRequest& stop);

/// Replaces each sample by the finer ones in its stretch of the curve, which stay with the same site. Returns
/// this rank's energy. If a stop is requested it throws Cancelled between two tiles, and the next call
/// refines the others. Samples that may stray must be wide. Collective.
///
/// At the last level, a sample that a jump of the curve would put far from its cell takes its parent's place.
/// The parent is as fair a sample of that stretch, so the density is not biased, and the cells can stay
/// packed.
Int128 refine(Tessellation& tessellation, const Sampling& finer, StopRequest& stop);

}  // namespace bluecap
