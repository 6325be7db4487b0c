#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfChromaticities.h>
#include <ImfFrameBuffer.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfVersion.h>
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "base/limits.hpp"
#include "exr_layers.hpp"
#include "io/images/canvas.hpp"

namespace bluecap {
namespace {

constexpr double most_pixels_per_byte = 1 << 16;  // the lossy codes pack a flat image very tightly
constexpr int band_rows = 64;

/// OpenEXR's own stream over a string would copy the file twice.
class MemoryStream : public Imf::IStream {
 public:
  MemoryStream(std::string_view bytes, const std::string& name) : Imf::IStream(name.c_str()), bytes_(bytes) {}

  bool read(char* target, int count) override {
    const std::string_view rest = bytes_.substr(std::min<std::uint64_t>(place_, bytes_.size()));
    if (count < 0 || count > std::ssize(rest)) throw Iex::InputExc("It ends early.");
    place_ += rest.copy(target, count);
    return place_ < bytes_.size();
  }
  std::uint64_t tellg() override { return place_; }
  void seekg(std::uint64_t place) override { place_ = place; }

 private:
  std::string_view bytes_;
  std::uint64_t place_ = 0;
};

/// The headers alone. Opening the file would allocate by the sizes that they claim.
std::vector<Imf::Header> peek_headers(Imf::IStream& stream) {
  int magic = 0;
  int version = 0;
  Imf::Xdr::read<Imf::StreamIO>(stream, magic);
  Imf::Xdr::read<Imf::StreamIO>(stream, version);
  std::vector<Imf::Header> headers;
  do {
    headers.emplace_back().readFrom(stream, version);
  } while (Imf::isMultiPart(version) && !headers.back().readsNothing());
  if (Imf::isMultiPart(version)) headers.pop_back();
  stream.seekg(0);
  return headers;
}

/// From the file's primaries to those of Rec. 709, if they differ.
std::optional<Imath::M44f> to_rec709(const Imf::Header& header) {
  if (!Imf::hasChromaticities(header) || Imf::chromaticities(header) == Imf::Chromaticities()) return {};
  return Imf::RGBtoXYZ(Imf::chromaticities(header), 1) * Imf::XYZtoRGB(Imf::Chromaticities(), 1);
}

/// Puts the rows of the data window into the display window, which is the picture. The rest of it is
/// transparent.
class Display {
 public:
  Display(const Imf::Header& header, std::size_t colours, bool alpha, Canvas& canvas)
      : data_(header.dataWindow()),
        shown_(header.displayWindow()),
        colours_(colours),
        channels_(colours + (alpha ? 1 : 0)),
        matrix_(colours == 3 ? to_rec709(header) : std::nullopt),
        canvas_(canvas) {}

  /// Reads bands of rows through `read(band, samples)`.
  template <class Read>
  void fill(const Read& read) {
    const std::size_t pitch = (data_.size().x + 1) * channels_;
    std::vector<float> samples(band_rows * pitch);
    Imath::Box2i band;
    for (std::int64_t y = shown_.min.y; y <= shown_.max.y; ++y) {
      if (y < data_.min.y || y > data_.max.y) {
        add_row({});
        continue;
      }
      if (y > band.max.y) {
        band = {{data_.min.x, static_cast<int>(y)},
                {data_.max.x, static_cast<int>(std::min<std::int64_t>(y + band_rows - 1, data_.max.y))}};
        read(band, samples);
      }
      add_row(std::span(samples).subspan((y - band.min.y) * pitch, pitch));
    }
  }

 private:
  void add_row(std::span<float> samples) {
    for (std::size_t i = 0; matrix_ && i < samples.size(); i += channels_) {
      // A colour that Rec. 709 cannot show loses its negative parts.
      const Imath::V3f rgb = Imath::V3f(samples[i], samples[i + 1], samples[i + 2]) * *matrix_;
      for (int c = 0; c < 3; ++c) samples[i + c] = std::max(rgb[c], 0.0F);
    }
    if (data_ == shown_) return canvas_.add_row(samples, channels_, true);
    row_.assign((shown_.size().x + 1) * (colours_ + 1), 0);
    for (std::int64_t x = std::max(data_.min.x, shown_.min.x);
         !samples.empty() && x <= std::min(data_.max.x, shown_.max.x); ++x) {
      float* const pixel = &row_[(x - shown_.min.x) * (colours_ + 1)];
      pixel[colours_] = 1;
      std::copy_n(&samples[(x - data_.min.x) * channels_], channels_, pixel);
    }
    canvas_.add_row(row_, colours_ + 1, true);
  }

  Imath::Box2i data_;
  Imath::Box2i shown_;
  std::size_t colours_;
  std::size_t channels_;
  std::optional<Imath::M44f> matrix_;
  Canvas& canvas_;
  std::vector<float> row_;
};

void read_channels(Imf::IStream& stream, const ExrLayer& layer, Canvas& canvas) {
  Imf::MultiPartInputFile file(stream, 0);
  Imf::InputPart part(file, layer.part);
  std::vector<std::string> names = layer.colours;
  if (!layer.alpha.empty()) names.push_back(layer.alpha);
  Display(part.header(), layer.colours.size(), !layer.alpha.empty(), canvas)
      .fill([&](const Imath::Box2i& band, std::vector<float>& samples) {
        const std::size_t step = names.size() * sizeof(float);
        Imf::FrameBuffer buffer;
        for (std::size_t i = 0; i < names.size(); ++i)
          buffer.insert(names[i],
                        Imf::Slice::Make(Imf::FLOAT, &samples[i], band, step, step * (band.size().x + 1)));
        part.setFrameBuffer(buffer);
        part.readPixels(band.min.y, band.max.y);
      });
}

/// Luminance with subsampled chroma, which only the RGBA interface puts together.
void read_luminance_chroma(Imf::IStream& stream, Canvas& canvas) {
  Imf::RgbaInputFile file(stream, 0);
  const std::size_t width = file.dataWindow().size().x + 1;
  std::vector<Imf::Rgba> pixels(band_rows * width);
  Display(file.header(), 3, true, canvas).fill([&](const Imath::Box2i& band, std::vector<float>& samples) {
    file.setFrameBuffer(Imf::ComputeBasePointer(pixels.data(), band), 1, width);
    file.readPixels(band.min.y, band.max.y);
    auto sample = samples.begin();
    for (const Imf::Rgba& pixel : pixels) {
      for (const float value : {pixel.r, pixel.g, pixel.b, pixel.a}) *sample++ = value;
    }
  });
}

ImageSize size_of(const Imath::Box2i& window) {
  const auto side = [](std::int64_t low, std::int64_t high) {
    return static_cast<std::uint64_t>(std::max<std::int64_t>(high - low + 1, 0));
  };
  return {side(window.min.x, window.max.x), side(window.min.y, window.max.y)};
}

void decode_exr(std::string_view bytes, Canvas& canvas) {
  try {
    MemoryStream stream(bytes, canvas.source());
    const std::vector<Imf::Header> headers = peek_headers(stream);
    const double most_pixels = most_pixels_per_byte * static_cast<double>(bytes.size());
    for (const Imf::Header& header : headers) {
      const auto [width, height] = size_of(header.dataWindow());
      limits::require_image_size(canvas.source(), width, height);
      if (static_cast<double>(width * height) > most_pixels)
        throw Iex::InputExc("It is too short for its data window.");
    }
    const ExrLayer layer = choose_layer(headers, canvas);
    const Imf::Header& header = headers[layer.part];
    const auto [width, height] = size_of(header.displayWindow());
    canvas.linear = true;
    canvas.state_resolution(1, header.pixelAspectRatio());
    canvas.begin(width, height, limits::image_pixels);
    canvas.cube_map = Imf::hasEnvmap(header) && Imf::envmap(header) == Imf::ENVMAP_CUBE;
    const bool has_chroma =
        layer.part == 0 && layer.colours.front() == "Y" && header.channels().findChannel("RY") != nullptr;
    has_chroma ? read_luminance_chroma(stream, canvas) : read_channels(stream, layer, canvas);
  } catch (const Iex::BaseExc& error) {
    throw canvas.error(fmt::format("the EXR is damaged or truncated: {}", error.what()));
  }
}

}  // namespace

extern "C" BLUECAP_API const Decoder bluecap_module = decode_exr;

}  // namespace bluecap
