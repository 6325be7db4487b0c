#include "solver/sampling.hpp"

#include <algorithm>

#include "base/random.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/sampling.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bluecap::HWY_NAMESPACE {

// The compiler vectorises this where the processor has 64-bit multiplications and conversions.
void jittered_masses(const Sampling& sampling, std::span<const std::int64_t> indices,
                     std::span<double> shares) {
  const std::uint64_t salt = sampling.salt;
  const double scale = 1 / (64 * static_cast<double>(sampling.sites * sampling.samples_per_site));
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const auto jitter =
        static_cast<std::int64_t>(scramble(static_cast<std::uint64_t>(indices[i]) + salt) >> 58);
    const double share = (static_cast<double>(64 * indices[i] + jitter) + 0.5) * scale;
    shares[i] = share < 1 ? share : 1 - 0x1p-53;
  }
}

}  // namespace bluecap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bluecap {

HWY_EXPORT(jittered_masses);

bool Sampling::is_solid() const {
  const double spacing = std::cbrt(Geometry(density.space()).measure() / static_cast<double>(sites));
  return density.intrinsic_dim() == 3 && std::ranges::min(density.space().extent) >= 3 * spacing;
}

void Sampling::masses(std::span<const std::int64_t> indices, std::span<double> shares) const {
  HWY_DYNAMIC_DISPATCH(jittered_masses)(*this, indices, shares);
}

}  // namespace bluecap
#endif
