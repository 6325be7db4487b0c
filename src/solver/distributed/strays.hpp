#pragma once

#include "solver/distributed/tessellation.hpp"

namespace bluecap {

/// The curve jumps where it leaves a picture or crosses a blank, so a few cells are dealt samples from far
/// away. Ordinary swaps would hand such strays to any cell on the way, for many epochs, and each holder
/// has thousands of neighbours. This passes them down the straight line instead, so that every cell on it
/// shifts a little. The cells must be freshly recounted. Returns this rank's fall in energy. Collective.
Int128 relay_strays(Tessellation& tessellation);

}  // namespace bluecap
