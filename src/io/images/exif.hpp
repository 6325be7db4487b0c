#pragma once

#include <span>

#include "io/images/canvas.hpp"

namespace bluecap {

/// Gives the canvas any orientation and resolution in EXIF data, with or without its "Exif" prefix.
void read_exif(std::span<const unsigned char> data, Canvas& canvas);

}  // namespace bluecap
