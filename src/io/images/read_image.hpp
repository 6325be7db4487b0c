#pragma once

#include "base/image.hpp"
#include "io/input_file.hpp"

namespace bluecap {

/// Decodes any supported format, which it tells from the content, to grey or RGB. Values are as stored,
/// with white at 1, and transparent pixels become `paper`. Throws an InputError that names `source`.
LoadedImage decode_image(std::string_view bytes, const std::string& source, std::size_t channels,
                         float paper);

inline LoadedImage read_image(const Path& path, std::size_t channels, float paper) {
  return decode_image(read_file(path), path.string(), channels, paper);
}

}  // namespace bluecap
