#pragma once

#include <cstddef>
#include <cstdint>

namespace bluecap {

/// The most lanes of any vector that reads a cell.
inline constexpr int max_lanes = 16;

/// Rounded up to whole vectors.
constexpr std::size_t whole_vectors(std::size_t words) {
  return (words + max_lanes - 1) / max_lanes * max_lanes;
}

/// What is kept of each sample: its coordinates, and perhaps a 64-bit tag that says which sample it is.
///
/// A *wide* sample has a word for each coordinate. A *packed* one has only their low 16 bits. That is enough
/// while it lies within 2¹⁵ steps of its site, whose coordinates supply the rest. Its x and y share a word,
/// and its z, the *height*, shares one with the next sample's.
struct SampleLayout {
  int dim = 2;
  bool tagged = false;
  bool packed = false;

  /// The planes that have a word of coordinates for each sample.
  constexpr int whole_planes() const { return packed ? 1 : dim; }
  constexpr bool has_heights() const { return packed && dim == 3; }

  // For a cell whose whole planes have `stride` words.
  constexpr std::size_t coordinate_words(std::size_t stride) const {
    return whole_planes() * stride + (has_heights() ? whole_vectors(stride / 2) : 0);
  }
  constexpr std::size_t words(std::size_t stride) const {
    return coordinate_words(stride) + (tagged ? 2 * stride : 0);
  }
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
