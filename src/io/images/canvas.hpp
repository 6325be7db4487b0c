#pragma once

#include <bluecap/error.hpp>
#include <cstdint>
#include <span>
#include <string>

#include "base/image.hpp"

namespace bluecap {

/// Collects what a decoder reads, as an Image of the channels that were asked for.
class Canvas {
 public:
  /// Transparent pixels become `paper`.
  Canvas(std::string source, std::size_t channels, float paper);

  const std::string& source() const { return source_; }
  /// An error that names the file.
  InputError error(std::string_view cause) const;

  /// Refuses a size past the limits or the memory, or with more than `most_pixels`: as many as the rest of
  /// the file could hold in its format. A decoder calls it before it allocates anything.
  void begin(std::uint64_t width, std::uint64_t height, double most_pixels);

  /// Adds the next row, of grey, grey and alpha, RGB or RGBA. Values that are negative or not finite
  /// become 0, and are counted.
  void add_row(std::span<const float> samples, std::size_t channels, bool premultiplied = false);

  /// The image as displayed.
  Image finish();

  std::int64_t bad_pixels() const { return bad_pixels_; }

  int orientation = 1;    ///< Of the rows, as EXIF and TIFF number it.
  bool cube_map = false;  ///< The file says that it is one.

 private:
  std::string source_;
  float paper_;
  Image image_;
  std::int64_t bad_pixels_ = 0;
};

/// Reads a whole file of its format. The modules for TIFF and EXR export one each.
using Decoder = void (*)(std::string_view bytes, Canvas& canvas);

void decode_png(std::string_view bytes, Canvas& canvas);
void decode_jpeg(std::string_view bytes, Canvas& canvas);
void decode_netpbm(std::string_view bytes, Canvas& canvas);
void decode_radiance(std::string_view bytes, Canvas& canvas);

}  // namespace bluecap
