#pragma once

#include <cstddef>
#include <vector>

namespace bluecap {

/// Pixels in rows from the top left as displayed, with their channels interleaved. White is 1.
struct Image {
  std::size_t width = 0;
  std::size_t height = 0;
  std::size_t channels = 1;  ///< Grey, grey and alpha, RGB, or RGBA.
  std::vector<float> values = {};

  const float* at(std::size_t x, std::size_t y) const { return &values[(y * width + x) * channels]; }
  float* at(std::size_t x, std::size_t y) { return &values[(y * width + x) * channels]; }
};

}  // namespace bluecap
