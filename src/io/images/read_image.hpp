#pragma once

#include "io/images/canvas.hpp"
#include "io/input_file.hpp"

namespace bluecap {

/// Decodes any supported format, which it tells from the content. White is 1. `layer` chooses one in an EXR
/// file, and may be empty. Throws an InputError that names `source`.
LoadedImage decode_image(std::string_view bytes, const std::string& source, PixelFormat format,
                         const std::string& layer = {});

inline LoadedImage read_image(const Path& path, PixelFormat format, const std::string& layer = {}) {
  return decode_image(read_file(path), path.string(), format, layer);
}

}  // namespace bluecap
