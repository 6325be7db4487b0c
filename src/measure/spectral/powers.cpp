#include "measure/spectral/powers.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/spectral/powers.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bluecap::HWY_NAMESPACE {

// The compiler vectorises this for each kind of processor.
void add_squared_lengths(std::span<const std::complex<double>> values, double* HWY_RESTRICT sums) {
  for (std::size_t i = 0; i < values.size(); ++i)
    sums[i] += values[i].real() * values[i].real() + values[i].imag() * values[i].imag();
}

}  // namespace bluecap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bluecap {

HWY_EXPORT(add_squared_lengths);

void add_powers(std::span<const std::complex<double>> values, double* sums) {
  HWY_DYNAMIC_DISPATCH(add_squared_lengths)(values, sums);
}

}  // namespace bluecap
#endif
