#include "measure/spectral/spectrum_image.hpp"

namespace bluecap {

Image spectrum_image(const Team& team, const Spectrum& spectrum, double gain) {
  const HalfPlane plane = spectrum.plane;
  std::vector<float> tones(spectrum.values.size());
  std::ranges::transform(spectrum.values, tones.begin(), [&](double value) {
    return std::log2(static_cast<float>(1 + 0.25 * gain * value));
  });
  tones = team.repartition(std::move(tones), team.is_root() ? plane.lines() * plane.width() : 0);
  if (!team.is_root()) return {};

  const auto side = static_cast<std::size_t>(2 * plane.range);
  Image image{side, side, 1, std::vector<float>(side * side)};
  for (std::int64_t y = -plane.range; y < plane.range; ++y) {
    const float* const centre = &tones[std::abs(y) * plane.width() + plane.range];
    for (std::int64_t x = -plane.range; x < plane.range; ++x) {
      *image.at(x + plane.range, y + plane.range) = centre[y < 0 ? -x : x];
    }
  }
  return image;
}

}  // namespace bluecap
