#include "io/images/exif.hpp"

#include <libexif/exif-data.h>

#include <memory>
#include <vector>

namespace bluecap {

int exif_orientation(std::span<const unsigned char> data) {
  std::vector<unsigned char> prefixed{'E', 'x', 'i', 'f', 0, 0};
  if (!data.empty() && data.front() == 'E') prefixed.clear();
  for (const unsigned char byte : data) prefixed.push_back(byte);
  const std::unique_ptr<ExifData, void (*)(ExifData*)> exif(
      exif_data_new_from_data(prefixed.data(), static_cast<unsigned>(prefixed.size())), exif_data_unref);
  const ExifEntry* const entry =
      exif ? exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
  if (entry == nullptr || entry->format != EXIF_FORMAT_SHORT || entry->size < 2) return 1;
  return exif_get_short(entry->data, exif_data_get_byte_order(exif.get()));
}

}  // namespace bluecap
