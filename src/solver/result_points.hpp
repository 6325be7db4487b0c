#pragma once

#include <optional>

#include "base/random.hpp"
#include "density/density.hpp"
#include "solver/local/cell.hpp"
#include "solver/local/frame.hpp"

namespace bluecap {

/// The point of the result that stands for the cell of that `index` along the curve.
Position point_of(const Cell& cell, std::int64_t index, const Frame& frame, const Density& density);

/// The same for a random place of the cell. Unset if no draw lies where there is density.
std::optional<Position> random_sample_of(const Cell& cell, std::int64_t index, const Frame& frame,
                                         const Density& density, const Random& random);

}  // namespace bluecap
