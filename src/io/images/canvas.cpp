#include "io/images/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.hpp"
#include "parallel/memory.hpp"

namespace bluecap {

Canvas::Canvas(std::string source, std::size_t channels, float paper)
    : source_(std::move(source)), paper_(paper), image_{0, 0, channels, {}} {}

InputError Canvas::error(std::string_view cause) const {
  return InputError{fmt::format("{}: {}", source_, cause)};
}

void Canvas::begin(std::uint64_t width, std::uint64_t height, double most_pixels) {
  limits::require_image_size(source_, width, height);
  const auto pixels = static_cast<double>(width * height);
  if (pixels > most_pixels) {
    throw error(fmt::format("the file is truncated: it is too short for the {} x {} pixels of its header",
                            width, height));
  }
  require_memory(Team(), pixels * static_cast<double>(8 * image_.channels + 8),
                 fmt::format("{}: an image of {} x {} pixels", source_, width, height), "scale it down");
  image_.width = width;
  image_.height = height;
  image_.values.reserve(width * height * image_.channels);
}

void Canvas::add_row(std::span<const float> samples, std::size_t channels, bool premultiplied) {
  bad_pixels_ += append_pixels(samples.first(image_.width * channels), channels, premultiplied,
                               {image_.channels, paper_}, image_.values);
}

Image Canvas::finish() {
  if (orientation < 2 || orientation > 8) return std::move(image_);
  const bool transposed = orientation >= 5;
  const bool mirrored = orientation % 4 >= 2;  // left to right, after any transposition
  const bool flipped = orientation % 4 == 3 || orientation % 4 == 0;
  Image shown = image_;
  if (transposed) std::swap(shown.width, shown.height);
  for (std::size_t y = 0; y < shown.height; ++y) {
    for (std::size_t x = 0; x < shown.width; ++x) {
      const std::size_t u = mirrored ? shown.width - 1 - x : x;
      const std::size_t v = flipped ? shown.height - 1 - y : y;
      std::copy_n(transposed ? image_.at(v, u) : image_.at(u, v), shown.channels, shown.at(x, y));
    }
  }
  return shown;
}

}  // namespace bluecap
