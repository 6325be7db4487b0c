#pragma once

#include <bluecap/error.hpp>
#include <cstdint>
#include <span>
#include <string>

#include "base/image.hpp"

namespace bluecap {

struct BLUECAP_API ImageSize {
  std::uint64_t width;
  std::uint64_t height;
};

/// Collects what a decoder reads, as an Image of the channels that were asked for.
class Canvas {
 public:
  Canvas(std::string source, PixelFormat format, std::string layer = {});

  const std::string& source() const { return source_; }
  /// That the user asked for, or empty.
  const std::string& layer() const { return layer_; }
  bool wants_radiance() const { return format_.radiance; }

  void warn(std::string_view remark);
  /// An error that names the file.
  InputError error(std::string_view cause) const;

  /// Refuses a size past the limits or the memory, or with more than `most_pixels`: as many as the rest of
  /// the file could hold in its format. A decoder calls it before it allocates anything.
  void begin(std::uint64_t width, std::uint64_t height, double most_pixels);

  bool has_size(std::size_t width, std::size_t height) const {
    return width == image_.width && height == image_.height;
  }

  /// Adds the next row, of grey, grey and alpha, RGB or RGBA. Values that are negative or not finite
  /// become 0, and are counted.
  void add_row(std::span<const float> samples, std::size_t channels, bool premultiplied = false);

  /// Adds the next row from bytes, of which 255 is white.
  void add_row(const unsigned char* samples, std::size_t channels);

  /// The image as displayed.
  LoadedImage finish();

  int orientation = 1;     ///< Of the rows, as EXIF and TIFF number it.
  bool cube_map = false;   ///< The file says that it is one.
  bool linear = false;     ///< The values are radiance, and not encoded as sRGB. It is set before any row.
  bool size_only = false;  ///< begin() throws the ImageSize.

 private:
  Image oriented();

  std::string source_;
  PixelFormat format_;
  std::string layer_;
  Image image_;
  std::int64_t bad_pixels_ = 0;
  std::vector<float> row_;
  std::vector<std::string> warnings_;
};

/// Reads a whole file of its format. Each module of a format exports one.
using Decoder = void (*)(std::string_view bytes, Canvas& canvas);

void decode_png(std::string_view bytes, Canvas& canvas);
void decode_jpeg(std::string_view bytes, Canvas& canvas);
void decode_netpbm(std::string_view bytes, Canvas& canvas);
void decode_radiance(std::string_view bytes, Canvas& canvas);

}  // namespace bluecap
