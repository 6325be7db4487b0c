#include "measure/spectral/spectrum_image.hpp"

namespace bluecap {
namespace {

/// Adds the half of the plane that mirrors the computed one.
template <class T>
std::vector<T> unfold(std::span<const T> half, HalfPlane plane) {
  const std::int64_t range = plane.range;
  if (plane.dim == 1) return {half.begin(), half.end() - 1};
  std::vector<T> whole;
  whole.reserve(4 * range * range);
  for (std::int64_t y = -range; y < range; ++y) {
    const T* const centre = &half[std::abs(y) * plane.width() + range];
    for (std::int64_t x = -range; x < range; ++x) whole.push_back(centre[y < 0 ? -x : x]);
  }
  return whole;
}

}  // namespace

std::vector<double> whole_plane(const Team& team, const Spectrum& spectrum) {
  return unfold<double>(team.all_gather(spectrum.values), spectrum.plane);
}

Image spectrum_image(const Team& team, const Spectrum& spectrum, double gain) {
  const HalfPlane plane = spectrum.plane;
  std::vector<float> tones(spectrum.values.size());
  std::ranges::transform(spectrum.values, tones.begin(), [&](double value) {
    return std::log2(static_cast<float>(1 + 0.25 * gain * value));
  });
  tones = team.repartition(std::move(tones), team.is_root() ? plane.lines() * plane.width() : 0);
  if (!team.is_root()) return {};

  const auto side = static_cast<std::size_t>(2 * plane.range);
  return {side, side, 1, unfold<float>(tones, plane)};
}

}  // namespace bluecap
