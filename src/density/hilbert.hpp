#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace bluecap {

/// The Hilbert curve through the unit square or cube, in 2⁶⁰ steps.
template <int Dim>
class Hilbert {
 public:
  static constexpr int index_bits = 60;
  static constexpr int axis_bits = index_bits / Dim;

  static const Hilbert& curve();

  /// The cell, of 2^depth along each axis, that the curve is in at step `index`.
  std::array<std::uint32_t, Dim> cell(std::uint64_t index, int depth = axis_bits) const {
    std::uint64_t packed = 0;
    std::uint64_t state = 0;
    int known = 0;  // bits of each coordinate
    for (int shift = index_bits - chunk_bits; known < depth; shift -= chunk_bits, known += chunk_bits / Dim) {
      const std::uint64_t entry = table_[state << chunk_bits | (index >> shift & (chunks - 1))];
      packed = packed << (chunk_bits / Dim) | entry >> state_bits;
      state = entry & ((1 << state_bits) - 1);
    }
    std::array<std::uint32_t, Dim> coordinates{};
    for (int axis = 0; axis < Dim; ++axis) {
      coordinates[axis] = (packed >> (axis * axis_bits) & ((1U << axis_bits) - 1)) >> (known - depth);
    }
    return coordinates;
  }

  /// The centre of that cell.
  std::array<double, 3> point(std::uint64_t index) const {
    const auto coordinates = cell(index);
    std::array<double, 3> centre{};
    for (int axis = 0; axis < Dim; ++axis)
      centre[axis] = (coordinates[axis] + 0.5) * (1.0 / (1 << axis_bits));
    return centre;
  }

 private:
  static constexpr int chunk_bits = 12;
  static constexpr std::uint64_t chunks = 1 << chunk_bits;
  static constexpr int state_bits = 5;

  Hilbert();

  /// For each orientation of the curve and chunk of an index: the chunk's bits of each coordinate, axis_bits
  /// apart, above the orientation that follows.
  std::vector<std::uint64_t> table_;
};

extern template class Hilbert<2>;
extern template class Hilbert<3>;

}  // namespace bluecap
