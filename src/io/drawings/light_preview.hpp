#pragma once

#include "io/drawings/drawing.hpp"

namespace bluecap {

/// A tone-mapped RGB environment map, with a dot at each of `marks`, which are in [0, 1]² from its top left.
Image light_preview(const Image& map, const std::vector<std::array<double, 2>>& marks);

}  // namespace bluecap
