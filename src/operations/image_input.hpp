#pragma once

#include "base/image.hpp"
#include "parallel/team.hpp"

namespace bluecap::operations {

/// A picture that is not read yet.
struct ImageInput {
  std::string name;  ///< For `read`, and for messages. Empty if there is no picture.
  std::function<LoadedImage(const std::string& name, PixelFormat)> read;

  /// Of pixels in memory, which must outlive the result. They mean what they would in a file.
  static ImageInput of(const Image& image, std::string name);

  /// Reads it on every rank, and warns of its bad pixels. Collective.
  LoadedImage load(const Team& team, PixelFormat format, Observer& observer) const;
};

}  // namespace bluecap::operations
