#include "io/images/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/interruption.hpp"
#include "base/limits.hpp"
#include "parallel/memory.hpp"

namespace bluecap {

namespace {

float from_srgb(float value) {
  return value <= 0.04045F ? value / 12.92F : std::pow((value + 0.055F) / 1.055F, 2.4F);
}

}  // namespace

Canvas::Canvas(std::string source, PixelFormat format, std::string layer)
    : source_(std::move(source)),
      format_(format),
      layer_(std::move(layer)),
      image_{0, 0, format.channels, {}} {}

void Canvas::warn(std::string_view remark) { warnings_.push_back(fmt::format("{}: {}", source_, remark)); }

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
  if (size_only) throw ImageSize{width, height};
  require_memory(Team(), pixels * static_cast<double>(8 * image_.channels + 8),
                 fmt::format("{}: an image of {} x {} pixels", source_, width, height), "scale it down");
  image_.width = width;
  image_.height = height;
  image_.values.reserve(width * height * image_.channels);
}

void Canvas::add_row(std::span<const float> samples, std::size_t channels, bool premultiplied) {
  interruption_point();
  samples = samples.first(image_.width * channels);
  std::vector<float> decoded;
  if (format_.radiance && !linear) {
    decoded.assign(samples.begin(), samples.end());
    const std::size_t colours = channels < 3 ? 1 : 3;
    for (std::size_t i = 0; i < decoded.size(); ++i) {
      if (i % channels < colours) decoded[i] = from_srgb(decoded[i]);
    }
    samples = decoded;
  }
  bad_pixels_ += append_pixels(samples, channels, premultiplied, format_, image_.values);
}

void Canvas::add_row(const unsigned char* samples, std::size_t channels) {
  row_.resize(image_.width * channels);
  for (std::size_t i = 0; i < row_.size(); ++i) row_[i] = static_cast<float>(samples[i]) / 255;
  add_row(row_, channels);
}

LoadedImage Canvas::finish() {
  if (format_.radiance && !linear)
    warn(
        "this picture is not HDR. Its values are taken for sRGB and made linear, but any bright source in it "
        "is clipped");
  return {oriented(), bad_pixels_, cube_map, warnings_};
}

Image Canvas::oriented() {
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
