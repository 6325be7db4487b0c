#include "io/images/canvas.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "base/limits.hpp"
#include "parallel/memory.hpp"

namespace bluecap {

Canvas::Canvas(std::string source, std::size_t channels, float paper)
    : source_(std::move(source)), paper_(paper), image_{0, 0, channels, {}} {}

InputError Canvas::error(std::string_view cause) const {
  return InputError{fmt::format("{}: {}", source_, cause)};
}

void Canvas::begin(std::uint64_t width, std::uint64_t height, double most_pixels) {
  if (width == 0 || height == 0) throw error("the image has no pixels");
  if (width > limits::image_side || height > limits::image_side || width * height > limits::image_pixels) {
    throw error(
        fmt::format("{} x {} pixels are past the limits of {} a side and {} in all; scale the image down",
                    width, height, limits::image_side, limits::image_pixels));
  }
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
  const std::size_t colours = channels < 3 ? 1 : 3;
  const std::size_t filled = image_.values.size();
  image_.values.resize(filled + image_.width * image_.channels);
  float* target = &image_.values[filled];
  for (std::size_t x = 0; x < image_.width; ++x) {
    const float* const pixel = &samples[x * channels];
    const float alpha = channels > colours && pixel[colours] < 1 ? std::max(pixel[colours], 0.0F) : 1;
    std::array<float, 3> rgb{};
    bool bad = false;
    for (std::size_t c = 0; c < 3; ++c) {
      const float value = pixel[colours == 1 ? 0 : c];
      const bool good = value >= 0 && std::isfinite(value);
      bad |= !good;
      rgb[c] = (good ? value : 0) * (premultiplied ? 1 : alpha) + (1 - alpha) * paper_;
    }
    bad_pixels_ += bad ? 1 : 0;
    if (image_.channels == 3) {
      for (const float value : rgb) *target++ = value;
    } else {  // Rec. 601, as JPEG stores grey, in a form that leaves a grey pixel exact
      *target++ = rgb[1] + 0.299F * (rgb[0] - rgb[1]) + 0.114F * (rgb[2] - rgb[1]);
    }
  }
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
