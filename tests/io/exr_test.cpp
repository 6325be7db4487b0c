#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfTiledRgbaFile.h>

#include "io/images/read_image.hpp"
#include "support/support.hpp"

// Other formats are tested through the program, on files that other tools write.
namespace bluecap {
namespace {

constexpr int width = 20;
constexpr int height = 130;

float level(int x, int y) { return static_cast<float>(x + 2 * y) / 64; }

template <class Write>
LoadedImage round_trip(const Write& write) {
  const Imath::Box2i window{{-6, 10}, {width - 7, height + 9}};
  std::vector<Imf::Rgba> pixels;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) pixels.emplace_back(level(x, y), level(x, y), level(x, y), 1);
  }
  const Path path = test::scratch() / "image.png";  // the content tells the format
  write(path.c_str(), Imf::Header({{0, 0}, {99, 99}}, window),
        Imf::ComputeBasePointer(pixels.data(), window));
  EXPECT_TRUE(test::refuses([&] { decode_image(read_file(path, 0, file_size(path) - 40), "cut", 3, 0); },
                            "truncated"));
  return read_image(path, 3, 0);
}

void expect_ramp(const Image& image) {
  ASSERT_EQ(std::pair(image.width, image.height), std::pair(std::size_t{width}, std::size_t{height}));
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) ASSERT_NEAR(image.at(x, y)[2], level(x, y), 0.03);
  }
}

TEST(Exr, ScanLinesOfEveryKindInAnOffsetWindow) {
  for (const Imf::RgbaChannels channels : {Imf::WRITE_RGB, Imf::WRITE_RGBA, Imf::WRITE_Y, Imf::WRITE_YC}) {
    expect_ramp(round_trip([&](const char* name, const Imf::Header& header, const Imf::Rgba* pixels) {
                  Imf::RgbaOutputFile file(name, header, channels);
                  file.setFrameBuffer(pixels, 1, width);
                  file.writePixels(height);
                }).image);
  }
}

TEST(Exr, TilesAndTheCubeMapAttribute) {
  const LoadedImage loaded = round_trip([](const char* name, Imf::Header header, const Imf::Rgba* pixels) {
    Imf::addEnvmap(header, Imf::ENVMAP_CUBE);
    Imf::TiledRgbaOutputFile file(name, header, Imf::WRITE_RGB, 16, 16, Imf::ONE_LEVEL);
    file.setFrameBuffer(pixels, 1, width);
    file.writeTiles(0, file.numXTiles() - 1, 0, file.numYTiles() - 1);
  });
  expect_ramp(loaded.image);
  EXPECT_TRUE(loaded.cube_map);
}

}  // namespace
}  // namespace bluecap
