#pragma once

#include <string>

namespace bluecap {

/// Text as people save it, as UTF-8 with \n line ends. It takes off byte-order marks, converts UTF-16 and
/// UTF-32, and makes no-break spaces plain. Throws an InputError that names `source` if it is not text.
std::string decode_text(std::string bytes, const std::string& source);

/// For the formats that must be UTF-8. Text that is not is taken for Windows-1252, and then this returns
/// true.
bool recode_as_utf8(std::string& text);

}  // namespace bluecap
