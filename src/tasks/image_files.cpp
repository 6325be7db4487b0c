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

double ImageFiles::bytes_for(const operations::ImageInput& picture, double bytes_per_pixel) const {
  if (picture.name.empty()) return 0;
  static std::map<std::pair<std::string, std::string>, ImageSize> known;  // a sweep asks for each of its runs
  const std::pair key(picture.name, layer_);
  if (!known.contains(key)) known[key] = read_image_size(picture.name, layer_);
  return bytes_per_pixel * static_cast<double>(known[key].width * known[key].height);
}

void ImageFiles::warn_unless_used(const operations::ImageInput& picture, Observer& observer) const {
  operations::warn_unused(observer, {{"layer", !layer_.empty() && picture.name.empty()}},
                          "without a picture");
}

}  // namespace bluecap
