#pragma once

#include "measure/spectral/spectrum.hpp"

namespace bluecap {

/// The statistics of section 2.3 of Schlömer and Deussen, for each annulus that holds a frequency.
struct RadialCurves {
  std::vector<double> frequency;      ///< Of the annulus's middle.
  std::vector<double> mean;           ///< Equation 1.
  std::vector<double> anisotropy_db;  ///< Equation 2. NaN where there is no power, or it does not vary.
  std::vector<std::int64_t> count;

  double overall_mean = 0;         ///< Over all frequencies but DC.
  double overall_mean_square = 0;  ///< The same, of the squares.

  /// The mean of anisotropy_db up to the critical frequency. NaN if it is nowhere defined.
  double mean_anisotropy_db(std::int64_t range) const;
};

/// Over the frequencies [−Nx, Nx) × [−Ny, Ny), or (0, N] in 1D. Annulus r holds those whose true length, over
/// `width`, rounds to r. Collective.
RadialCurves radial_curves(const Team& team, const Spectrum& spectrum, double width);

}  // namespace bluecap
