#pragma once

#include <complex>
#include <span>

namespace bluecap {

/// Adds |values[i]|² to sums[i]. The result does not depend on the vectors' width.
void add_powers(std::span<const std::complex<double>> values, double* sums);

}  // namespace bluecap
