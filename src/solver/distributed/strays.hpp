#pragma once

#include "solver/distributed/tessellation.hpp"

namespace bluecap {

/// The curve jumps where it leaves a picture or crosses a blank, so a few cells are dealt samples from far
/// away. Ordinary swaps would hand such strays to any cell on the way, for many epochs, and each holder
/// has thousands of neighbours. This hands each to the cell halfway instead, again and again, until it is
/// home or only a blank lies between. The cells must be freshly recounted. Returns this rank's fall in
/// energy. Collective.
Int128 relay_strays(Tessellation& tessellation);

}  // namespace bluecap
