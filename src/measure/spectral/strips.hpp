#pragma once

#include "measure/spectral/radial.hpp"

namespace bluecap {

/// Whether the spectrum is large, and only its radial curves are needed, so that radial_curves_by_strips
/// should give them. The options are resolved.
bool goes_by_strips(const Shape& shape, const SpectrumOptions& options);

inline constexpr std::int64_t usual_strip_reach = 1200;

/// The radial curves of one 2D set, without ever holding its whole spectrum. Each strip has the lines within
/// about `most_reach` of its middle. Collective.
RadialCurves radial_curves_by_strips(const Sets& sets, const SpectrumOptions& options, Observer& observer,
                                     std::int64_t most_reach = usual_strip_reach);

/// The most memory that this takes on one of `ranks` ranks.
double strips_bytes(const Shape& shape, const SpectrumOptions& options, int ranks);

}  // namespace bluecap
