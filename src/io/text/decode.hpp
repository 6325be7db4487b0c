#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bluecap {

/// Converts UTF-16 and UTF-32, and takes off a byte-order mark. Throws an InputError that names `source` if
/// it is not text.
std::string as_utf8(std::string bytes, const std::string& source);

/// Does what as_utf8() does, and also makes every line end \n and every no-break space plain.
std::string decode_text(std::string bytes, const std::string& source);

/// Holds the text that decode_text() gives, and can return any part of it as it was saved.
class DecodedText {
 public:
  DecodedText(std::string bytes, const std::string& source);

  std::string_view plain() const { return plain_; }
  /// A part of plain(), with its own spaces and line ends.
  std::string_view as_saved(std::string_view part) const;

 private:
  std::string saved_;
  std::string plain_;
  std::vector<std::size_t> removed_;  ///< For each byte that plain() lacks, its place there.
};

/// For the formats that must be UTF-8. Text that is not is taken for Windows-1252, and then this returns
/// true.
bool recode_as_utf8(std::string& text);

}  // namespace bluecap
