#pragma once

#include <ImfHeader.h>

#include "io/images/canvas.hpp"

namespace bluecap {

/// The channels of an EXR file that make one picture.
struct ExrLayer {
  int part;
  std::string name;                  ///< With its part's. Empty for the plain channels of an unnamed part.
  std::vector<std::string> colours;  ///< Red, green and blue, or one grey.
  std::string alpha;                 ///< Or empty.
};

/// The layer that the canvas asks for, or else the one that a renderer would show. It warns if it had to
/// guess, and throws an InputError that lists the layers if none will do.
ExrLayer choose_layer(std::span<const Imf::Header> parts, Canvas& canvas);

}  // namespace bluecap
