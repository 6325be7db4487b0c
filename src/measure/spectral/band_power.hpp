#pragma once

#include "measure/sets.hpp"

namespace bluecap {

/// The mean of |F|²/n over the frequencies up to `cutoff` over the mean spacing, and over the sets, in 2D or
/// 3D. It is accurate to far below 10⁻¹⁶. NaN if there is no such frequency. Collective.
double band_power(const Sets& sets, double cutoff, Observer& observer);

/// The most memory that it takes on a rank, when `group` ranks work on each set.
double band_power_bytes(const Shape& shape, double cutoff, int group);

}  // namespace bluecap
