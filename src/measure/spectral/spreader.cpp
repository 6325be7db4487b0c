#include "measure/spectral/spreader.hpp"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/spectral/spreader.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bluecap::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void spread_splats(const SpreadingKernel::Polynomials& polynomials, std::span<const Splat> splats,
                   std::int64_t first_row, int rows, double* grid, std::int64_t stride) {
  constexpr int taps = Spreader::taps;
  const hn::CappedTag<double, 8> tag;
  const auto lanes = static_cast<int>(hn::Lanes(tag));
  for (const Splat& splat : splats) {
    alignas(64) double weights[2][taps];
    for (int tap = 0; tap < taps; tap += lanes) {
      auto down = hn::Zero(tag);
      auto across = hn::Zero(tag);
      for (int power = Spreader::degree; power >= 0; --power) {
        const auto coefficients = hn::Load(tag, &polynomials[power][tap]);
        down = hn::MulAdd(down, hn::Set(tag, splat.offset[0]), coefficients);
        across = hn::MulAdd(across, hn::Set(tag, splat.offset[1]), coefficients);
      }
      hn::Store(hn::Mul(down, hn::Set(tag, splat.strength)), tag, &weights[0][tap]);
      hn::Store(across, tag, &weights[1][tap]);
    }
    const auto top = static_cast<int>(splat.first[0] - first_row);
    for (int row = std::max(top, 0); row < std::min(top + taps, rows); ++row) {
      double* const cells = grid + row * stride + splat.first[1];
      const auto weight = hn::Set(tag, weights[0][row - top]);
      for (int tap = 0; tap < taps; tap += lanes) {
        hn::StoreU(hn::MulAdd(weight, hn::Load(tag, &weights[1][tap]), hn::LoadU(tag, cells + tap)), tag,
                   cells + tap);
      }
    }
  }
}

void interleave_rows(double* first, double* second, std::int64_t size, double* both) {
  const hn::CappedTag<double, 8> tag;
  for (int tap = 0; tap < Spreader::taps; ++tap) {
    first[tap] += std::exchange(first[size + tap], 0);
    second[tap] += std::exchange(second[size + tap], 0);
  }
  for (std::int64_t column = 0; column < size; column += static_cast<std::int64_t>(hn::Lanes(tag))) {
    hn::StoreInterleaved2(hn::LoadU(tag, first + column), hn::LoadU(tag, second + column), tag,
                          both + 2 * column);
    hn::StoreU(hn::Zero(tag), tag, first + column);
    hn::StoreU(hn::Zero(tag), tag, second + column);
  }
}

}  // namespace bluecap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bluecap {

HWY_EXPORT(spread_splats);
HWY_EXPORT(interleave_rows);

void Spreader::take_rows(double* first, double* second, std::int64_t size, std::complex<double>* both) {
  HWY_DYNAMIC_DISPATCH(interleave_rows)(first, second, size, reinterpret_cast<double*>(both));
}

std::array<double, Spreader::taps> Spreader::weights(double offset) const {
  std::array<double, taps> sums{};
  for (int power = degree; power >= 0; --power) {
    for (int tap = 0; tap < taps; ++tap) sums[tap] = sums[tap] * offset + kernel_.polynomials()[power][tap];
  }
  return sums;
}

void Spreader::spread(std::span<const Splat> splats, std::int64_t first_row, int rows, double* grid,
                      std::int64_t stride) const {
  HWY_DYNAMIC_DISPATCH(spread_splats)(kernel_.polynomials(), splats, first_row, rows, grid, stride);
}

}  // namespace bluecap
#endif
