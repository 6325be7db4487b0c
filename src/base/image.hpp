#pragma once

#include <cstddef>
#include <vector>

namespace bluecap {

/// Pixels in rows from the top left as displayed, with their channels interleaved. White is 1.
struct Image {
  std::size_t width = 0;
  std::size_t height = 0;
  std::size_t channels = 1;  ///< 1 for grey, 3 for RGB.
  std::vector<float> values;

  const float* at(std::size_t x, std::size_t y) const { return &values[(y * width + x) * channels]; }
  float* at(std::size_t x, std::size_t y) { return &values[(y * width + x) * channels]; }
};

/// Rec. 709 weights.
inline float luminance(const float* rgb) { return 0.2126F * rgb[0] + 0.7152F * rgb[1] + 0.0722F * rgb[2]; }

}  // namespace bluecap
