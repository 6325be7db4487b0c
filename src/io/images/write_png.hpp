#pragma once

#include "base/image.hpp"
#include "io/input_file.hpp"

namespace bluecap {

/// With 8 bits a channel. Values are clamped to [0, 1].
void write_png(const Path& path, const Image& image);

}  // namespace bluecap
