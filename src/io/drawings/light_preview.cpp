#include "io/drawings/light_preview.hpp"

namespace bluecap {

Image light_preview(const Image& map, const std::vector<std::array<double, 2>>& marks) {
  constexpr std::array<float, 3> dot_colour{0.1F, 1, 0.3F};
  Drawing drawing;
  drawing.dots.space = {Domain::box, 2, {1, 0.5, 1}};
  for (const auto& [u, v] : marks)
    drawing.dots.coordinates.insert(drawing.dots.coordinates.end(), {u, v / 2});
  drawing.radius = std::min(0.003, 0.055 / std::sqrt(static_cast<double>(marks.size())));
  drawing.inverted = true;
  drawing.pixels = 2048;
  const Image cover = to_image(drawing);

  // Reinhard's operator, keyed to the median so that a sun does not darken the rest.
  std::vector<float> levels;
  for (std::size_t i = 0; i < map.values.size(); i += 3) {
    if (const float level = luminance(&map.values[i]); level > 0) levels.push_back(level);
  }
  const auto median = levels.begin() + std::ssize(levels) / 2;
  std::nth_element(levels.begin(), median, levels.end());
  const float key = levels.empty() ? 1 : 8 * *median;

  Image preview{cover.width, cover.height, 3, std::vector<float>(3 * cover.values.size())};
  for (std::size_t y = 0; y < cover.height; ++y) {
    for (std::size_t x = 0; x < cover.width; ++x) {
      const float* const radiance = map.at(x * map.width / cover.width, y * map.height / cover.height);
      for (std::size_t c = 0; c < 3; ++c) {
        preview.at(x, y)[c] =
            std::lerp(std::sqrt(radiance[c] / (radiance[c] + key)), dot_colour[c], *cover.at(x, y));
      }
    }
  }
  return preview;
}

}  // namespace bluecap
