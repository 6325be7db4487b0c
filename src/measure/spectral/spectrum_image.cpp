#include "measure/spectral/spectrum_image.hpp"

namespace bluecap {
namespace {

/// Adds the half of the plane that mirrors the computed one.
template <class T>
std::vector<T> unfold(std::span<const T> half, HalfPlane plane) {
  const std::int64_t range = plane.range_x;
  if (plane.dim == 1) return {half.begin(), half.end() - 1};
  std::vector<T> whole;
  whole.reserve(4 * range * plane.range_y);
  for (std::int64_t y = -plane.range_y; y < plane.range_y; ++y) {
    const T* const centre = &half[std::abs(y) * plane.width() + range];
    for (std::int64_t x = -range; x < range; ++x) whole.push_back(centre[y < 0 ? -x : x]);
  }
  return whole;
}

/// A rectangle's frequencies lie further apart along its shorter side. Repeating those makes rings round.
Image with_square_pixels(Image image) {
  const std::size_t side = std::max(image.width, image.height);
  if (image.width == image.height) return image;
  Image square{side, side, 1, std::vector<float>(side * side)};
  const auto nearest = [side](std::size_t pixel, std::size_t count) {
    return std::min((pixel * count + side / 2) / side, count - 1);
  };
  for (std::size_t y = 0; y < side; ++y) {
    for (std::size_t x = 0; x < side; ++x)
      *square.at(x, y) = *image.at(nearest(x, image.width), nearest(y, image.height));
  }
  return square;
}

}  // namespace

std::vector<double> whole_plane(const Team& team, const Spectrum& spectrum) {
  if (team.size() == 1) return unfold<double>(spectrum.values, spectrum.plane);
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

  return with_square_pixels({static_cast<std::size_t>(2 * plane.range_x),
                             static_cast<std::size_t>(2 * plane.range_y), 1, unfold<float>(tones, plane)});
}

}  // namespace bluecap
