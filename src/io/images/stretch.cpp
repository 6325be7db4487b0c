#include "io/images/stretch.hpp"

#include <algorithm>
#include <cmath>

#include "base/interruption.hpp"

namespace bluecap {
namespace {

/// The one or two old pixels that a new one covers along an axis.
struct Cover {
  std::size_t first;
  std::size_t last;
  float share_of_last;

  Cover(std::size_t pixel, std::size_t from, std::size_t to)
      : first(pixel * from / to),
        last(((pixel + 1) * from - 1) / to),
        share_of_last(first == last
                          ? 0
                          : static_cast<float>((pixel + 1) * from - last * to) / static_cast<float>(from)) {}
};

}  // namespace

Image stretched(const Image& image, std::size_t width, std::size_t height) {
  Image result{width, height, image.channels, std::vector<float>(width * height * image.channels)};
  for (std::size_t y = 0; y < height; ++y) {
    interruption_point();
    const Cover down(y, image.height, height);
    for (std::size_t x = 0; x < width; ++x) {
      const Cover across(x, image.width, width);
      for (std::size_t c = 0; c < image.channels; ++c) {
        const auto in_row = [&](std::size_t row) {
          return std::lerp(image.at(across.first, row)[c], image.at(across.last, row)[c],
                           across.share_of_last);
        };
        result.at(x, y)[c] = std::lerp(in_row(down.first), in_row(down.last), down.share_of_last);
      }
    }
  }
  return result;
}

}  // namespace bluecap
