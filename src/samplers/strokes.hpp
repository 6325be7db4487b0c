#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// Where a 2D density is drawn in strokes thinner than the spacing, its sites stand in single file. Each has
/// an exact capacity, so some cells must take a part of theirs from the next stroke, and that leaves a wide
/// gap on one and a narrow gap on the other. This gives those sites, and no others, steps of Lloyd's method,
/// which along a stroke aim at equal gaps.
///
/// Collective; the observer can cancel it.
Share even_strokes(const Team& team, const Density& density, Share sites, Observer& observer);

}  // namespace bluecap
