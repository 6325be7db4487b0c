#include "io/images/read_image.hpp"

#include <array>

#include "io/images/canvas.hpp"
#include "io/module.hpp"
#include "io/text/decode.hpp"

namespace bluecap {
namespace {

using namespace std::string_view_literals;

struct Format {
  std::string_view signature;
  Decoder decode;
};

void decode_tiff(std::string_view bytes, Canvas& canvas) { load_module<Decoder>("tiff")(bytes, canvas); }
void decode_exr(std::string_view bytes, Canvas& canvas) { load_module<Decoder>("exr")(bytes, canvas); }

constexpr std::array<Format, 9> formats{{
    {"\x89PNG", decode_png},
    {"\xFF\xD8", decode_jpeg},
    {"II*\0"sv, decode_tiff},
    {"MM\0*"sv, decode_tiff},
    {"II+\0"sv, decode_tiff},
    {"MM\0+"sv, decode_tiff},
    {"v/1\x01", decode_exr},
    {"#?", decode_radiance},
    {"P", decode_netpbm},
}};

}  // namespace

LoadedImage decode_image(std::string_view bytes, const std::string& source, std::size_t channels,
                         float paper) {
  Canvas canvas(source, channels, paper);
  std::string text;  // a PGM or PPM that an editor gave a byte-order mark
  if (bytes.starts_with("\xEF\xBB\xBFP") || bytes.starts_with("\xFF\xFEP"))
    bytes = text = decode_text(std::string(bytes), source);
  for (const auto& [signature, decode] : formats) {
    if (!bytes.starts_with(signature)) continue;
    decode(bytes, canvas);
    return {canvas.finish(), canvas.bad_pixels(), canvas.cube_map};
  }
  throw canvas.error(bytes.empty() ? "the file is empty"
                                   : "this is not a PNG, JPEG, TIFF, PGM, PPM, PFM, Radiance or EXR image");
}

}  // namespace bluecap
