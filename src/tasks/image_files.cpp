#include "tasks/image_files.hpp"

#include "io/images/read_image.hpp"
#include "operations/unused.hpp"

namespace bluecap {

Parameters ImageFiles::parameters() {
  return {text_parameter("layer", "NAME", "The layer, part or channel of an EXR file", layer_)};
}

operations::ImageInput ImageFiles::input() const {
  return {{},
          [this](const std::string& path, PixelFormat format) { return read_image(path, format, layer_); }};
}

void ImageFiles::warn_unless_used(const operations::ImageInput& picture, Observer& observer) const {
  operations::warn_unused(observer, {{"layer", !layer_.empty() && picture.name.empty()}},
                          "without a picture");
}

}  // namespace bluecap
