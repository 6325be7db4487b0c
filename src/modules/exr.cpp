#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfIO.h>
#include <ImfInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfVersion.h>
#include <fmt/format.h>

#include <algorithm>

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

/// The first header alone. Opening the file would allocate by the size that it claims.
Imf::Header peek_header(Imf::IStream& stream) {
  int magic = 0;
  int version = 0;
  Imf::Xdr::read<Imf::StreamIO>(stream, magic);
  Imf::Xdr::read<Imf::StreamIO>(stream, version);
  Imf::Header header;
  header.readFrom(stream, version);
  stream.seekg(0);
  return header;
}

/// The channels that hold colour or grey, and then alpha if there is any.
std::vector<std::string> choose_channels(const Imf::ChannelList& channels, const Canvas& canvas) {
  std::vector<std::string> all;
  for (auto channel = channels.begin(); channel != channels.end(); ++channel)
    all.emplace_back(channel.name());
  const auto has = [&](const std::string& name) { return std::ranges::find(all, name) != all.end(); };
  for (const std::string& name : all) {  // the plain channels, or else the first layer that has colour
    const std::string layer = has("R") || has("Y") ? "" : name.substr(0, name.rfind('.') + 1);
    std::vector<std::string> chosen{layer + "R", layer + "G", layer + "B"};
    if (std::ranges::none_of(chosen, has)) chosen = {layer + "Y"};
    if (std::ranges::none_of(chosen, has)) continue;
    if (has(layer + "A")) chosen.push_back(layer + "A");
    return chosen;
  }
  if (all.size() == 1) return all;
  throw canvas.error("it has neither the channels R, G and B nor Y");
}

/// Reads bands of rows through `read(band, samples)`.
template <class Read>
void read_bands(const Imath::Box2i& window, std::size_t channels, Canvas& canvas, const Read& read) {
  const std::size_t pitch = (window.size().x + 1) * channels;
  std::vector<float> samples(band_rows * pitch);
  for (int top = window.min.y; top <= window.max.y; top += band_rows) {
    const Imath::Box2i band{{window.min.x, top}, {window.max.x, std::min(top + band_rows - 1, window.max.y)}};
    read(band, samples);
    for (int row = 0; row <= band.size().y; ++row)
      canvas.add_row(std::span(samples).subspan(row * pitch), channels, true);
  }
}

void read_channels(Imf::IStream& stream, Canvas& canvas) {
  Imf::InputFile file(stream, 0);
  const std::vector<std::string> names = choose_channels(file.header().channels(), canvas);
  read_bands(file.header().dataWindow(), names.size(), canvas,
             [&](const Imath::Box2i& band, std::vector<float>& samples) {
               const std::size_t step = names.size() * sizeof(float);
               Imf::FrameBuffer buffer;
               for (std::size_t i = 0; i < names.size(); ++i) {
                 buffer.insert(names[i], Imf::Slice::Make(Imf::FLOAT, &samples[i], band, step,
                                                          step * (band.size().x + 1)));
               }
               file.setFrameBuffer(buffer);
               file.readPixels(band.min.y, band.max.y);
             });
}

/// Luminance with subsampled chroma, which only the RGBA interface puts together.
void read_luminance_chroma(Imf::IStream& stream, Canvas& canvas) {
  Imf::RgbaInputFile file(stream, 0);
  const std::size_t width = file.dataWindow().size().x + 1;
  std::vector<Imf::Rgba> pixels(band_rows * width);
  read_bands(file.dataWindow(), 4, canvas, [&](const Imath::Box2i& band, std::vector<float>& samples) {
    file.setFrameBuffer(Imf::ComputeBasePointer(pixels.data(), band), 1, width);
    file.readPixels(band.min.y, band.max.y);
    auto sample = samples.begin();
    for (const Imf::Rgba& pixel : pixels) {
      for (const float value : {pixel.r, pixel.g, pixel.b, pixel.a}) *sample++ = value;
    }
  });
}

void decode_exr(std::string_view bytes, Canvas& canvas) {
  try {
    MemoryStream stream(bytes, canvas.source());
    const Imf::Header header = peek_header(stream);
    const Imath::Box2i& window = header.dataWindow();
    const auto side = [](std::int64_t low, std::int64_t high) {
      return std::max<std::int64_t>(high - low + 1, 0);
    };
    canvas.begin(side(window.min.x, window.max.x), side(window.min.y, window.max.y),
                 most_pixels_per_byte * static_cast<double>(bytes.size()));
    canvas.cube_map = Imf::hasEnvmap(header) && Imf::envmap(header) == Imf::ENVMAP_CUBE;
    header.channels().findChannel("RY") != nullptr ? read_luminance_chroma(stream, canvas)
                                                   : read_channels(stream, canvas);
  } catch (const Iex::BaseExc& error) {
    throw canvas.error(fmt::format("the EXR is damaged or truncated: {}", error.what()));
  }
}

}  // namespace

extern "C" BLUECAP_API const Decoder bluecap_module = decode_exr;

}  // namespace bluecap
