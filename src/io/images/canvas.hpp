#pragma once

#include <array>
#include <bluecap/error.hpp>
#include <cstdint>
#include <span>
#include <string>

#include "base/image.hpp"
#include "geometry/sampling_domain.hpp"
#include "io/images/transfer.hpp"

namespace bluecap {

struct ImageSize {
  std::uint64_t width;
  std::uint64_t height;
};

/// Collects what a decoder reads, as an Image of the channels that were asked for.
class Canvas {
 public:
  Canvas(std::string source, PixelFormat format, std::string layer = {});

  const std::string& source() const { return source_; }
  /// The EXR layer that the user asked for, or empty.
  const std::string& layer() const { return layer_; }
  bool wants_radiance() const { return format_.radiance; }

  void warn(std::string_view remark);
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// An error that names the file.
  InputError error(std::string_view cause) const;

  /// Refuses a size past the limits or the memory, or with more than `most_pixels`: as many as the rest of
  /// the file could hold in its format. A decoder calls it before it allocates anything.
  void begin(std::uint64_t width, std::uint64_t height, double most_pixels);

  bool has_size(std::size_t width, std::size_t height) const {
    return width == image_.width && height == image_.height;
  }

  /// Takes the pixels' shape from how many there are to a unit of length, across and down the stored rows. A
  /// resolution of 0 is not stated.
  void state_resolution(double across, double down);

  /// These say how values stand for light, and come before any row. Of two curves the later one holds.
  void state_transfer(Transfer transfer) { transfer_ = std::move(transfer); }
  void state_icc_profile(std::string_view profile);
  /// By their numbers in ITU-T H.273.
  void state_colour_codes(int primaries, int transfer);

  /// Floats have no fixed white. Returns the white for tones whose greatest is `peak`, and tells if it is
  /// not 1.
  float choose_white(float peak);
  /// A camera may use only the low bits of wide integers.
  void warn_if_all_but_black(float peak);

  /// Adds the next row, of grey, grey and alpha, RGB or RGBA. Values that are negative or not finite
  /// become 0, and are counted.
  void add_row(std::span<const float> samples, std::size_t channels, bool premultiplied = false);

  /// Adds the next row from bytes, of which 255 is white.
  void add_row(const unsigned char* samples, std::size_t channels);

  /// The image as displayed, with square pixels unless it is a map.
  LoadedImage finish();

  /// If it is set, the decoder of TIFF puts the values there, and adds no rows.
  LoadedGrid* grid = nullptr;
  int orientation = 1;    ///< Of the rows, as EXIF and TIFF number it.
  bool cube_map = false;  ///< The file says that it is one.
  bool linear = false;    ///< The values are radiance, with no transfer curve. It is set before any row.

 private:
  void require_room(ImageSize size) const;
  void make_linear(std::span<float> samples, std::size_t channels) const;
  void fit_overexposed();
  void tell_of_transfer();
  void make_pixels_square();
  Image oriented();

  std::string source_;
  PixelFormat format_;
  std::string layer_;
  Image image_;
  double pixel_aspect_ = 1;  ///< A stored pixel's width over its height.
  Transfer transfer_ = Transfer::srgb();
  const std::array<float, 9>* to_rec709_ = nullptr;  ///< From other primaries.
  bool has_icc_profile_ = false;
  bool white_chosen_ = false;
  bool opaque_ = true;  ///< Known only for linear tones.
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
