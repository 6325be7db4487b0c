#pragma once

#include "base/image.hpp"
#include "measure/spectral/spectrum.hpp"

namespace bluecap {

/// All of a spectrum, on every rank: row ky + Ny and column kx + Nx hold k. In 1D there is one row.
/// Collective.
std::vector<double> whole_plane(const Team& team, const Spectrum& spectrum);

/// The 2D spectrum through the tone map log₂(1 + 0.25 `gain` x), on the root rank. It is laid out in the
/// same way, and stretched to a square. Collective.
Image spectrum_image(const Team& team, const Spectrum& spectrum, double gain);

}  // namespace bluecap
