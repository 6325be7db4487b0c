#include "density/hilbert.hpp"

#include <bit>

namespace bluecap {
namespace {

unsigned gray(unsigned value) { return value ^ value >> 1; }

template <int Dim>
unsigned rotate(unsigned corner, unsigned places) {
  places %= Dim;
  return (corner << places | corner >> (Dim - places)) & ((1U << Dim) - 1);
}

}  // namespace

// After Hamilton, "Compact Hilbert Indices" (2006): an orientation is the corner where the curve enters a
// cube, and the axis along which it leaves.
template <int Dim>
Hilbert<Dim>::Hilbert() : table_(chunks * (Dim << Dim)) {
  constexpr unsigned corners = 1 << Dim;
  for (std::size_t row = 0; row < table_.size(); ++row) {
    unsigned entry = (row >> chunk_bits) % corners;
    unsigned direction = (row >> chunk_bits) / corners;
    std::uint64_t packed = 0;
    for (int shift = chunk_bits - Dim; shift >= 0; shift -= Dim) {
      const unsigned digit = row >> shift & (corners - 1);
      const std::uint64_t corner = rotate<Dim>(gray(digit), direction + 1) ^ entry;
      packed <<= 1;
      for (int axis = 0; axis < Dim; ++axis) packed |= (corner >> axis & 1) << (axis * axis_bits);
      if (digit > 0) {
        entry ^= rotate<Dim>(gray((digit - 1) & ~1U), direction + 1);
        direction += std::countr_one((digit - 1) | 1U);
      }
      direction = (direction + 1) % Dim;
    }
    table_[row] = packed << state_bits | (direction * corners + entry);
  }
}

template <int Dim>
const Hilbert<Dim>& Hilbert<Dim>::curve() {
  static const Hilbert instance;
  return instance;
}

template class Hilbert<2>;
template class Hilbert<3>;

}  // namespace bluecap
