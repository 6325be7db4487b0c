#pragma once

#include <cstdint>

namespace bluecap {

/// What is kept of each sample: its coordinates, and perhaps a 64-bit tag that says which sample it is.
///
/// A *wide* sample has a word for each coordinate. A *packed* one has only their low 16 bits, two to a word.
/// That is enough while it lies within 2¹⁵ steps of its site, whose coordinates supply the rest.
struct SampleLayout {
  int dim = 2;
  bool tagged = false;
  bool packed = false;

  constexpr int coordinate_planes() const { return packed ? (dim + 1) / 2 : dim; }
  constexpr int planes() const { return coordinate_planes() + (tagged ? 2 : 0); }
};

/// The low halves of two coordinates, in one word.
inline std::int32_t pack(std::int32_t first, std::int32_t second) {
  return static_cast<std::int32_t>(static_cast<std::uint16_t>(first) | static_cast<std::uint32_t>(second)
                                                                           << 16);
}

/// How far one of a word's two coordinates is from `origin`.
inline std::int32_t unpack_offset(std::int32_t word, int half, std::int32_t origin) {
  return static_cast<std::int16_t>((static_cast<std::uint32_t>(word) >> 16 * half) -
                                   static_cast<std::uint32_t>(origin));
}

}  // namespace bluecap
