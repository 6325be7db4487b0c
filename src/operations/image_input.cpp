#include "operations/image_input.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/limits.hpp"

namespace bluecap::operations {

ImageInput ImageInput::of(const Image& image, std::string name) {
  const auto read = [&image](const std::string& shown, PixelFormat format) {
    limits::require_image_size(shown, image.width, image.height);
    if (image.channels < 1 || image.channels > 4 ||
        image.values.size() != image.width * image.height * image.channels) {
      throw InputError(fmt::format("{}: {} values are not {} x {} pixels of {} channels, from 1 to 4", shown,
                                   image.values.size(), image.width, image.height, image.channels));
    }
    LoadedImage loaded{{image.width, image.height, format.channels}};
    loaded.bad_pixels = append_pixels(image.values, image.channels, false, format, loaded.image.values);
    return loaded;
  };
  return {std::move(name), read};
}

LoadedImage ImageInput::load(const Team& team, PixelFormat format, Observer& observer) const {
  LoadedImage loaded;
  team.together([&] { loaded = read(name, format); });
  if (loaded.bad_pixels > 0) {
    observer.warn(fmt::format("{}: {} pixels are negative, NaN or infinite, and count as zero", name,
                              loaded.bad_pixels));
  }
  for (const std::string& warning : loaded.warnings) observer.warn(warning);
  return loaded;
}

}  // namespace bluecap::operations
