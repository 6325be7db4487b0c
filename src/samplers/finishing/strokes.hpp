#pragma once

#include "density/density.hpp"
#include "parallel/distributed_points.hpp"

namespace bluecap {

/// Where a 2D density is drawn in strokes thinner than the spacing, its points stand in single file. Each has
/// an exact capacity, so some cells must take a part of theirs from the next stroke. That leaves a wide gap
/// on one stroke and a narrow gap on the other. These functions recognise such points.

bool may_have_strokes(const Density& density);

/// Sets `on_stroke` for each owned point, looking no farther than `reach`. Returns whether the set has enough
/// such points to be line art. Collective.
bool find_strokes(const DistributedPoints& points, const Density& density, double reach,
                  std::span<char> on_stroke, Observer& observer);

/// Which two of the displacements to a point's `neighbours` lead along its stroke, unless the stroke ends,
/// forks or turns sharply there.
std::optional<std::array<std::size_t, 2>> neighbours_on_stroke(const Density& density, const Position& place,
                                                               std::span<const Position> neighbours);

}  // namespace bluecap
