#pragma once

#include <span>

namespace bluecap {

/// The orientation in EXIF data, with or without its "Exif" prefix. 1 if it gives none.
int exif_orientation(std::span<const unsigned char> data);

}  // namespace bluecap
