#include "measure/spectral/spreader.hpp"

#include <algorithm>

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

}  // namespace bluecap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bluecap {

HWY_EXPORT(spread_splats);

std::pair<std::int32_t, double> Spreader::place(double coordinate, std::int64_t size) {
  const double scaled = coordinate * static_cast<double>(size);
  const auto cell = static_cast<std::int64_t>(scaled);
  const std::int64_t first = cell - (taps / 2 - 1);
  return {first < 0 ? first + size : first, 2 * (scaled - static_cast<double>(cell)) - 1};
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
