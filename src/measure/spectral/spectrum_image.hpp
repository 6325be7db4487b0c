#pragma once

#include "base/image.hpp"
#include "measure/spectral/spectrum.hpp"

namespace bluecap {

/// The 2D spectrum through the tone map log₂(1 + 0.25 `gain` x), on the root rank. Row ξy + N and
/// column ξx + N hold ξ. Collective.
Image spectrum_image(const Team& team, const Spectrum& spectrum, double gain);

}  // namespace bluecap
