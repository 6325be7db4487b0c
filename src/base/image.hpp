#pragma once

#include <bluecap/image.hpp>
#include <cstdint>
#include <span>
#include <string>

namespace bluecap {

/// Rec. 709 weights.
inline float luminance(const float* rgb) { return 0.2126F * rgb[0] + 0.7152F * rgb[1] + 0.0722F * rgb[2]; }

/// What an operation wants of a picture.
struct PixelFormat {
  std::size_t channels = 1;  ///< Grey, or 3 for RGB.
  float paper = 1;           ///< What shows through a transparent pixel.
  bool radiance = false;     ///< The values must be linear in the light, and not tones as they are stored.
};

/// A picture in a PixelFormat, with what its source says of it.
struct LoadedImage {
  Image image;
  std::int64_t bad_pixels = 0;             ///< Negative, NaN or infinite, and now 0.
  bool cube_map = false;                   ///< The source says that it is one.
  std::vector<std::string> warnings = {};  ///< What the reader had to choose, or left out.
};

/// Appends pixels of grey, grey and alpha, RGB or RGBA to `values`, in `format`. Values that are negative or
/// not finite become 0. Returns the number of pixels that had one.
std::int64_t append_pixels(std::span<const float> samples, std::size_t channels, bool premultiplied,
                           PixelFormat format, std::vector<float>& values);

}  // namespace bluecap
