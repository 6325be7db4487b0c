#pragma once

#include <string>

namespace bluecap {

/// Text as people save it, as UTF-8 with \n line ends. It takes off byte-order marks, converts UTF-16 and
/// UTF-32, and makes no-break spaces plain. Throws an InputError that names `source` if it is not text.
std::string decode_text(std::string bytes, const std::string& source);

}  // namespace bluecap
