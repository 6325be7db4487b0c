#pragma once

#include <bit>
#include <cstddef>

namespace bluecap {

/// How a binary file stores a number.
struct NumberType {
  enum class Kind { real, integer, natural };

  Kind kind = Kind::real;
  std::size_t size = 8;  ///< 1, 2, 4 or 8 bytes; a real has 2 at least.
  std::endian order = std::endian::little;

  bool operator==(const NumberType&) const = default;
  bool is_valid() const { return std::has_single_bit(size) && size <= 8 && (kind != Kind::real || size > 1); }
  double load(const char* bytes) const;
};

}  // namespace bluecap
