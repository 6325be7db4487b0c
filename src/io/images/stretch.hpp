#pragma once

#include <bluecap/image.hpp>

namespace bluecap {

/// The picture on a grid that is at least as fine along each axis. A new pixel is the mean of what it covers.
Image stretched(const Image& image, std::size_t width, std::size_t height);

}  // namespace bluecap
