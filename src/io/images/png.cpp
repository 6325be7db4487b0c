#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <cmath>

#include "io/binary.hpp"
#include "io/images/canvas.hpp"
#include "io/images/exif.hpp"

namespace bluecap {
namespace {

constexpr double most_pixels_per_byte = 8 * 1032;  // one bit each, at deflate's best

/// libpng reports errors by longjmp, so all that needs destroying lives here, outside the frames it skips.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {}
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  void read(Canvas& canvas) {
    if (setjmp(png_jmpbuf(png_)) != 0) throw canvas.error("the PNG is damaged or truncated: " + message_);
    png_set_read_fn(png_, this, supply);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png_, info_);
    const std::size_t height = png_get_image_height(png_, info_);
    canvas.begin(png_get_image_width(png_, info_), height,
                 most_pixels_per_byte * static_cast<double>(rest_.size()));
    png_set_expand_16(png_);
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);

    const std::size_t pitch = png_get_rowbytes(png_, info_);
    rows_.resize(passes == 1 ? pitch : pitch * height);
    samples_.resize(pitch / 2);
    for (int pass = 1; pass <= passes; ++pass) {
      for (std::size_t y = 0; y < height; ++y) {
        char* const row = &rows_[passes == 1 ? 0 : y * pitch];
        png_read_row(png_, reinterpret_cast<png_bytep>(row), nullptr);
        if (pass < passes) continue;
        for (std::size_t i = 0; i < samples_.size(); ++i) {
          samples_[i] = static_cast<float>(load<std::uint16_t>(row + 2 * i, std::endian::big)) / 65535;
        }
        canvas.add_row(samples_, png_get_channels(png_, info_));
      }
    }
    png_read_end(png_, info_);
    png_uint_32 size = 0;
    png_bytep exif = nullptr;
    if (png_get_eXIf_1(png_, info_, &size, &exif) != 0) canvas.orientation = exif_orientation({exif, size});
  }

 private:
  static void fail(png_structp png, png_const_charp message) {
    static_cast<PngReader*>(png_get_error_ptr(png))->message_ = message;
    png_longjmp(png, 1);
  }

  static void supply(png_structp png, png_bytep target, std::size_t count) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "it ends early");
    std::copy_n(rest.data(), count, target);
    rest.remove_prefix(count);
  }

  std::string_view rest_;
  std::string message_;
  std::string rows_;
  std::vector<float> samples_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

void decode_png(std::string_view bytes, Canvas& canvas) { PngReader(bytes).read(canvas); }

}  // namespace bluecap
