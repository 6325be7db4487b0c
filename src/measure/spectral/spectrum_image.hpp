#pragma once

#include "measure/spectral/spectrum.hpp"

namespace bluecap {

/// All of a spectrum, on every rank: row ky + Ny and column kx + Nx hold k. In 1D there is one row.
/// Collective.
std::vector<double> whole_plane(const Team& team, const Spectrum& spectrum);

/// The pixels along a side of a 2D spectrum's picture, which is a square.
inline std::int64_t picture_side(HalfPlane plane) { return 2 * std::max(plane.range_x, plane.range_y); }

/// Gives the root rank, in order, the rows of that picture, through the tone map log₂(1 + 0.25 `gain` x). It
/// is laid out as whole_plane is, and no rank holds all of it. Collective; `add_row` may throw.
void draw_spectrum(const Team& team, const Spectrum& spectrum, double gain,
                   const std::function<void(std::span<const float>)>& add_row);

}  // namespace bluecap
