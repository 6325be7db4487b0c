#include <fmt/format.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>

#include "io/binary.hpp"
#include "io/images/canvas.hpp"

namespace bluecap {
namespace {

constexpr double most_pixels_per_byte = 1 << 16;  // a blank page in a fax code comes near

/// A file in memory, as libtiff's callbacks see it.
struct Source {
  std::string_view bytes;
  toff_t position = 0;
  std::array<char, 256> message{};
};

tmsize_t read_source(thandle_t handle, void* target, tmsize_t count) {
  auto& source = *static_cast<Source*>(handle);
  const auto part = source.bytes.substr(std::min<toff_t>(source.position, source.bytes.size()), count);
  std::ranges::copy(part, static_cast<char*>(target));
  source.position += part.size();
  return std::ssize(part);
}

toff_t seek_source(thandle_t handle, toff_t offset, int whence) {
  auto& source = *static_cast<Source*>(handle);
  return source.position =
             offset + (whence == SEEK_CUR ? source.position : (whence == SEEK_END ? source.bytes.size() : 0));
}

int keep_message(TIFF* /*tiff*/, void* source, const char* /*module*/, const char* format,
                 va_list arguments) {
  auto& message = static_cast<Source*>(source)->message;
  if (message[0] == 0) std::vsnprintf(message.data(), message.size(), format, arguments);
  return 1;
}

class TiffReader {
 public:
  TiffReader(std::string_view bytes, Canvas& canvas) : source_{bytes}, canvas_(canvas) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_message, &source_);
    TIFFOpenOptionsSetWarningHandlerExtR(
        options.get(), [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
    tiff_.reset(TIFFClientOpenExt(
        "", "rm", &source_, read_source, [](thandle_t, void*, tmsize_t) -> tmsize_t { return 0; },
        seek_source, [](thandle_t) { return 0; },
        [](thandle_t source) -> toff_t { return static_cast<Source*>(source)->bytes.size(); }, nullptr,
        nullptr, options.get()));
    require(tiff_ != nullptr);
  }

  void read() {
    width_ = field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
    height_ = field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    const bool raw = field(TIFFTAG_COMPRESSION) == COMPRESSION_NONE;
    canvas_.begin(width_, height_,
                  (raw ? 8 : most_pixels_per_byte) * static_cast<double>(source_.bytes.size()));
    canvas_.orientation = field(TIFFTAG_ORIENTATION);
    const bool plain_colours =
        field(TIFFTAG_PHOTOMETRIC) <= PHOTOMETRIC_RGB && field(TIFFTAG_SAMPLESPERPIXEL) <= 4;
    if (plain_colours && field(TIFFTAG_BITSPERSAMPLE) >= 8) return read_samples();
    read_rgba();
  }

 private:
  template <class T = std::uint16_t>
  T field(std::uint32_t tag) const {
    T value{};
    TIFFGetFieldDefaulted(tiff_.get(), tag, &value);
    return value;
  }

  void require(bool good) const {
    if (!good)
      throw canvas_.error(
          fmt::format("the TIFF is damaged, truncated or of an unusual kind: {}", source_.message.data()));
  }

  /// Palettes, CMYK, YCbCr and bilevel images, through libtiff's conversion to 8 bits.
  void read_rgba() {
    std::vector<std::uint32_t> pixels(width_ * height_);
    require(TIFFReadRGBAImageOriented(tiff_.get(), width_, height_, pixels.data(), canvas_.orientation, 1) !=
            0);
    std::vector<float> row(4 * width_);
    for (std::size_t y = 0; y < height_; ++y) {
      for (std::size_t i = 0; i < row.size(); ++i) {
        row[i] = static_cast<float>(pixels[y * width_ + i / 4] >> (i % 4 * 8) & 0xFF) / 255;
      }
      canvas_.add_row(row, 4, true);
    }
  }

  using Convert = float (*)(const char*);

  template <class T>
  static float convert(const char* bytes) {
    const auto value = static_cast<float>(load<T>(bytes, std::endian::native));
    return std::is_integral_v<T> ? value / static_cast<float>(std::numeric_limits<T>::max()) : value;
  }

  Convert converter(int bits) const {
    const int format = field(TIFFTAG_SAMPLEFORMAT);
    if (format == SAMPLEFORMAT_UINT && bits == 8) return convert<std::uint8_t>;
    if (format == SAMPLEFORMAT_UINT && bits == 16) return convert<std::uint16_t>;
    if (format == SAMPLEFORMAT_IEEEFP && bits == 32) return convert<float>;
    if (format == SAMPLEFORMAT_IEEEFP && bits == 64) return convert<double>;
    throw canvas_.error(fmt::format(
        "its {}-bit samples are of an unusual kind; save it with 8 or 16 bits, or 32-bit floats", bits));
  }

  /// Grey or RGB at its full depth, in strips or tiles, with its channels together or in planes.
  void read_samples() {
    TIFF* const tiff = tiff_.get();
    const std::size_t channels = field(TIFFTAG_SAMPLESPERPIXEL);
    const std::size_t size = field(TIFFTAG_BITSPERSAMPLE) / 8;
    const Convert to_float = converter(field(TIFFTAG_BITSPERSAMPLE));
    const std::size_t planes = field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? channels : 1;
    const std::size_t together = channels / planes;
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t across = tiled ? field<std::uint32_t>(TIFFTAG_TILEWIDTH) : width_;
    const std::size_t down = tiled ? field<std::uint32_t>(TIFFTAG_TILELENGTH) : 1;
    require(across > 0 && down > 0 && across * down <= std::max<std::size_t>(width_ * height_, 1 << 22));

    std::vector<char> block(across * down * together * size);
    std::vector<float> samples(width_ * height_ * channels);
    for (std::size_t plane = 0; plane < planes; ++plane) {
      for (std::size_t top = 0; top < height_; top += down) {
        for (std::size_t left = 0; left < width_; left += across) {
          require((tiled ? TIFFReadTile(tiff, block.data(), left, top, 0, plane)
                         : TIFFReadScanline(tiff, block.data(), top, plane)) >= 0);
          for (std::size_t y = 0; y < std::min(down, height_ - top); ++y) {
            float* const target = &samples[((top + y) * width_ + left) * channels + plane];
            for (std::size_t i = 0; i < std::min(across, width_ - left) * together; ++i) {
              target[i * planes] = to_float(&block[(y * across * together + i) * size]);
            }
          }
        }
      }
    }
    deliver(samples, channels);
  }

  void deliver(std::span<float> samples, std::size_t channels) {
    std::uint16_t extras = 0;
    std::uint16_t* kinds = nullptr;
    TIFFGetFieldDefaulted(tiff_.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    const bool inverted = field(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MINISWHITE;
    const bool opaque = extras == 1 && kinds[0] == EXTRASAMPLE_UNSPECIFIED;
    for (std::size_t i = 0; i < samples.size(); i += channels) {
      if (inverted) samples[i] = 1 - samples[i];
      if (opaque) samples[i + channels - 1] = 1;
    }
    for (std::size_t y = 0; y < height_; ++y) {
      canvas_.add_row(samples.subspan(y * width_ * channels), channels,
                      extras > 0 && kinds[0] == EXTRASAMPLE_ASSOCALPHA);
    }
  }

  Source source_;
  Canvas& canvas_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
  std::size_t width_ = 0;
  std::size_t height_ = 0;
};

void decode_tiff(std::string_view bytes, Canvas& canvas) { TiffReader(bytes, canvas).read(); }

}  // namespace

extern "C" BLUECAP_API const Decoder bluecap_module = decode_tiff;

}  // namespace bluecap
