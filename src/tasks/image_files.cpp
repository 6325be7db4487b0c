#include "tasks/image_files.hpp"

#include "io/images/read_image.hpp"

namespace bluecap {

operations::ImageInput ImageFiles::input() const {
  return {{}, [](const std::string& path, PixelFormat format) {
            return read_image(path, format.channels, format.paper);
          }};
}

}  // namespace bluecap
