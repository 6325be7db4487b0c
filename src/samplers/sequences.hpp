#pragma once

#include <cstdint>

#include "geometry/geometry.hpp"

namespace bluecap {

/// Point `index`, from 0, of the unscrambled sequences in three dimensions.
Position halton(std::uint32_t index);
Position sobol(std::uint32_t index);

}  // namespace bluecap
