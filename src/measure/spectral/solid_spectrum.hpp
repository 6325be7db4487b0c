#pragma once

#include "measure/spectral/radial.hpp"

namespace bluecap {

struct SolidSpectrum {
  Spectrum slice;       ///< At kz = 0.
  RadialCurves radial;  ///< Over spherical shells, of the frequencies in [−N, N]³.
};

/// The mean spectrum of sets in a 3D box or torus. The options must be resolved. Collective.
SolidSpectrum solid_spectrum(const Sets& sets, const SpectrumOptions& options, Observer& observer);

/// The most memory that it takes on a rank, when `group` ranks work on each set.
double solid_spectrum_bytes(const Shape& shape, const SpectrumOptions& options, int group);

}  // namespace bluecap
