#include <fmt/format.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <memory>

#include "io/images/canvas.hpp"
#include "io/number_type.hpp"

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

/// Samples that are not of 1, 2, 4 or 8 bytes, such as a scientific camera's 12 bits. They follow each other
/// with the highest bit first, but libtiff puts those of 24 bits in this machine's order.
double load_packed(const char* row, std::size_t index, std::size_t bits) {
  const std::size_t first = index * bits / 8;
  const std::size_t end = ((index + 1) * bits + 7) / 8;
  const bool reversed = bits == 24 && std::endian::native == std::endian::little;
  std::uint64_t word = 0;
  for (std::size_t i = first; i < end; ++i)
    word = word << 8 | static_cast<unsigned char>(row[reversed ? first + end - 1 - i : i]);
  return static_cast<double>(word >> (8 * end - (index + 1) * bits) & ((std::uint64_t{1} << bits) - 1));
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
    go_to_main_picture();
    width_ = field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
    height_ = field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    const bool raw = field(TIFFTAG_COMPRESSION) == COMPRESSION_NONE;
    canvas_.state_resolution(field<float>(TIFFTAG_XRESOLUTION), field<float>(TIFFTAG_YRESOLUTION));
    canvas_.begin(width_, height_,
                  (raw ? 8 : most_pixels_per_byte) * static_cast<double>(source_.bytes.size()));
    canvas_.orientation = field(TIFFTAG_ORIENTATION);
    photometric_ = field(TIFFTAG_PHOTOMETRIC);
    if (photometric_ == PHOTOMETRIC_LOGLUV || photometric_ == PHOTOMETRIC_LOGL)
      TIFFSetField(tiff_.get(), TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    const int bits = field(TIFFTAG_BITSPERSAMPLE);
    read_transfer(bits);
    if (colours() > 0 && (bits >= 8 || field(TIFFTAG_SAMPLESPERPIXEL) > 1 || (bits & (bits - 1)) != 0))
      return read_samples();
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

  /// The first picture that is no thumbnail or mask. A DNG has it in a directory below the first.
  void go_to_main_picture() {
    TIFF* const tiff = tiff_.get();
    const auto is_main = [&] {
      return (field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0;
    };
    std::vector<toff_t> directories;
    do {
      directories.push_back(TIFFCurrentDirOffset(tiff));
      std::uint16_t count = 0;
      toff_t* below = nullptr;
      if (TIFFGetField(tiff, TIFFTAG_SUBIFD, &count, &below) != 0)
        directories.insert(directories.end(), below, below + count);
    } while (directories.size() < 16 && TIFFReadDirectory(tiff) != 0);
    std::vector<toff_t> pictures;
    std::ranges::copy_if(directories, std::back_inserter(pictures),
                         [&](toff_t offset) { return TIFFSetSubDirectory(tiff, offset) != 0 && is_main(); });
    if (pictures.size() > 1) canvas_.warn("it has several pages, of which the first is used");
    if (pictures.empty()) canvas_.warn("it has only a preview, which is used");
    source_.message = {};
    require(TIFFSetSubDirectory(tiff, pictures.empty() ? directories.front() : pictures.front()) != 0);
  }

  void read_transfer(int bits) {
    std::array<std::uint16_t*, 3> tables{};  // one, or one for each colour
    if (bits >= 1 && bits <= 16 &&
        (photometric_ == PHOTOMETRIC_MINISBLACK || photometric_ == PHOTOMETRIC_RGB) &&
        TIFFGetField(tiff_.get(), TIFFTAG_TRANSFERFUNCTION, &tables[0], &tables[1], &tables[2]) != 0 &&
        tables[0] != nullptr) {
      const std::uint16_t* const green = tables[tables[1] != nullptr ? 1 : 0];
      std::vector<float> light(green, green + (std::size_t{1} << bits));
      for (float& entry : light) entry /= 65535;
      canvas_.state_transfer(Transfer::table("the curve of its TransferFunction", std::move(light)));
    }
    std::uint32_t size = 0;
    if (const char* profile = nullptr; TIFFGetField(tiff_.get(), TIFFTAG_ICCPROFILE, &size, &profile) != 0)
      canvas_.state_icc_profile({profile, size});
  }

  /// The samples of a pixel that give its colour, where they can be read at their full depth; or else 0.
  std::size_t colours() const {
    switch (photometric_) {
      case PHOTOMETRIC_MINISWHITE:
      case PHOTOMETRIC_MINISBLACK:
      case PHOTOMETRIC_LOGL:
        return 1;
      case PHOTOMETRIC_RGB:
      case PHOTOMETRIC_LOGLUV:
        return 3;
      case PHOTOMETRIC_SEPARATED:
        if (field(TIFFTAG_INKSET) != INKSET_CMYK)
          throw canvas_.error("its inks are not CMYK; save it as grey, RGB or CMYK");
        return 4;
      case PHOTOMETRIC_CFA:
      case 34892:  // DNG's LinearRaw
        throw canvas_.error("it holds a camera's raw data; develop it to a TIFF or a JPEG first");
      default:
        return 0;
    }
  }

  /// Palettes, YCbCr, Lab and grey of a few bits, through libtiff's conversion to 8 bits.
  void read_rgba() {
    if (std::array<char, 1024> reason{}; TIFFRGBAImageOK(tiff_.get(), reason.data()) == 0)
      throw canvas_.error(fmt::format("this kind of TIFF is not supported: {}", reason.data()));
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

  /// Its size is 0 for packed samples.
  NumberType sample_type() const {
    using enum NumberType::Kind;
    const int format = field(TIFFTAG_SAMPLEFORMAT);
    const std::size_t bits = field(TIFFTAG_BITSPERSAMPLE);
    const NumberType type{
        format == SAMPLEFORMAT_IEEEFP ? real : (format == SAMPLEFORMAT_INT ? integer : natural), bits / 8,
        std::endian::native};
    if (format <= SAMPLEFORMAT_VOID && bits % 8 == 0 && type.is_valid()) return type;
    if (format <= SAMPLEFORMAT_VOID && type.kind == natural && bits > 0 && bits < 32) return {natural, 0};
    throw canvas_.error(fmt::format("its {}-bit{} samples are not supported; save it with 8, 16 or 32 bits",
                                    bits, format > SAMPLEFORMAT_VOID ? " complex" : ""));
  }

  /// At its full depth, in strips or tiles, with its channels together or in planes.
  void read_samples() {
    TIFF* const tiff = tiff_.get();
    const std::size_t channels = field(TIFFTAG_SAMPLESPERPIXEL);
    const NumberType type = sample_type();
    const std::size_t bits = field(TIFFTAG_BITSPERSAMPLE);
    const float white =
        type.kind == NumberType::Kind::real
            ? 1
            : std::ldexp(1.0F, static_cast<int>(bits) - (type.kind == NumberType::Kind::integer ? 1 : 0)) - 1;
    if (channels < colours() || channels > 16)
      throw canvas_.error(
          fmt::format("its {} samples for each pixel do not suit its kind of colour", channels));
    const std::size_t planes = field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? channels : 1;
    const std::size_t together = channels / planes;
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t across = tiled ? field<std::uint32_t>(TIFFTAG_TILEWIDTH) : width_;
    const std::size_t down = tiled ? field<std::uint32_t>(TIFFTAG_TILELENGTH) : 1;
    require(across > 0 && down > 0 && across * down <= std::max<std::size_t>(width_ * height_, 1 << 22));

    const std::size_t pitch = (across * together * bits + 7) / 8;
    std::vector<char> block(down * pitch);
    require(static_cast<std::size_t>(tiled ? TIFFTileSize(tiff) : TIFFScanlineSize(tiff)) <= block.size());
    std::vector<float> samples(width_ * height_ * channels);
    for (std::size_t plane = 0; plane < planes; ++plane) {
      for (std::size_t top = 0; top < height_; top += down) {
        for (std::size_t left = 0; left < width_; left += across) {
          require((tiled ? TIFFReadTile(tiff, block.data(), left, top, 0, plane)
                         : TIFFReadScanline(tiff, block.data(), top, plane)) >= 0);
          for (std::size_t y = 0; y < std::min(down, height_ - top); ++y) {
            float* const target = &samples[((top + y) * width_ + left) * channels + plane];
            const char* const row = &block[y * pitch];
            for (std::size_t i = 0; i < std::min(across, width_ - left) * together; ++i) {
              const double sample =
                  type.size == 0 ? load_packed(row, i, bits) : type.load(row + i * type.size);
              target[i * planes] = static_cast<float>(sample) / white;
            }
          }
        }
      }
    }
    canvas_.linear = type.kind == NumberType::Kind::real;
    if (!canvas_.wants_radiance()) fit_range(samples, channels, type);
    add_rows(samples, channels);
  }

  /// Floats have no fixed white, and a camera may use only the low bits of wide integers.
  void fit_range(std::span<float> samples, std::size_t channels, NumberType type) {
    if (photometric_ == PHOTOMETRIC_LOGLUV || photometric_ == PHOTOMETRIC_LOGL ||
        field(TIFFTAG_BITSPERSAMPLE) <= 8)
      return;
    const std::size_t count = colours();
    float peak = 0;
    for (std::size_t i = 0; i < samples.size(); ++i)
      peak = i % channels < count && std::isfinite(samples[i]) ? std::max(peak, samples[i]) : peak;
    if (type.kind != NumberType::Kind::real) return canvas_.warn_if_all_but_black(peak);
    const float white = canvas_.choose_white(peak);
    if (white == 1) return;
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i] /= i % channels < count || samples[i] > 1 ? white : 1;
  }

  /// As RGB.
  std::array<float, 3> colour_of(const float* pixel, float opacity) const {
    switch (photometric_) {
      case PHOTOMETRIC_MINISWHITE:
        return {opacity - pixel[0], opacity - pixel[0], opacity - pixel[0]};
      case PHOTOMETRIC_RGB:
        return {pixel[0], pixel[1], pixel[2]};
      case PHOTOMETRIC_SEPARATED: {
        const float light = opacity > 0 ? 1 - pixel[3] / opacity : 0;
        return {(opacity - pixel[0]) * light, (opacity - pixel[1]) * light, (opacity - pixel[2]) * light};
      }
      case PHOTOMETRIC_LOGLUV: {  // from XYZ to Rec. 709
        const auto mix = [&](float x, float y, float z) {
          return std::max(x * pixel[0] + y * pixel[1] + z * pixel[2], 0.0F);
        };
        return {mix(3.2406F, -1.5372F, -0.4986F), mix(-0.9689F, 1.8758F, 0.0415F),
                mix(0.0557F, -0.2040F, 1.0570F)};
      }
      default:
        return {pixel[0], pixel[0], pixel[0]};
    }
  }

  /// Of the extra samples, only one that is marked as alpha counts.
  void add_rows(std::span<const float> samples, std::size_t channels) {
    std::uint16_t extras = 0;
    std::uint16_t* kinds = nullptr;
    TIFFGetFieldDefaulted(tiff_.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    const std::span marked(kinds, extras);
    const auto found = std::ranges::find_if(marked, [](int kind) { return kind != EXTRASAMPLE_UNSPECIFIED; });
    const std::size_t alpha = colours() + (found - marked.begin());
    const bool has_alpha = alpha < channels && (found != marked.end() || extras == 0);
    const bool premultiplied = found != marked.end() && *found == EXTRASAMPLE_ASSOCALPHA;
    std::vector<float> row(4 * width_);
    for (std::size_t y = 0; y < height_; ++y) {
      for (std::size_t x = 0; x < width_; ++x) {
        const float* const pixel = &samples[(y * width_ + x) * channels];
        row[4 * x + 3] = has_alpha ? pixel[alpha] : 1;
        std::ranges::copy(colour_of(pixel, premultiplied ? row[4 * x + 3] : 1), &row[4 * x]);
      }
      canvas_.add_row(row, 4, premultiplied);
    }
  }

  Source source_;
  Canvas& canvas_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
  std::size_t width_ = 0;
  std::size_t height_ = 0;
  int photometric_ = 0;
};

void decode_tiff(std::string_view bytes, Canvas& canvas) { TiffReader(bytes, canvas).read(); }

}  // namespace

extern "C" BLUECAP_API const Decoder bluecap_module = decode_tiff;

}  // namespace bluecap
