#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace bluecap {

/// The Hilbert curve through the unit square or cube, in 2⁶⁰ steps.
template <int Dim>
class Hilbert {
  /// How far an index has been read, in chunks from its highest bits.
  struct Descent {
    std::uint64_t packed = 0;  ///< The bits of each coordinate so far, axis_bits apart.
    std::uint64_t orientation = 0;

    std::uint32_t coordinate(int axis) const {
      return packed >> (axis * axis_bits) & ((1U << axis_bits) - 1);
    }
  };

 public:
  static constexpr int index_bits = 60;
  static constexpr int axis_bits = index_bits / Dim;

  static const Hilbert& curve();

  /// The cell, of 2^depth along each axis, that the curve is in at step `index`.
  std::array<std::uint32_t, Dim> cell(std::uint64_t index, int depth = axis_bits) const {
    Descent descent;
    int known = 0;  // bits of each coordinate
    for (int chunk = 0; known < depth; ++chunk, known += chunk_bits / Dim) descend(descent, index, chunk);
    std::array<std::uint32_t, Dim> coordinates{};
    for (int axis = 0; axis < Dim; ++axis) coordinates[axis] = descent.coordinate(axis) >> (known - depth);
    return coordinates;
  }

  /// Finds points along the curve. It is quickest where each is near the one before.
  class Walker {
   public:
    /// The centre of the cell, of 2^Depth along each axis, at step `index`. A smaller depth is quicker.
    template <int Depth = axis_bits>
    std::array<double, 3> point(std::uint64_t index) {
      static_assert(Depth * Dim % chunk_bits == 0);
      constexpr int kept_chunks = 1;
      if (const std::uint64_t prefix = index >> (index_bits - kept_chunks * chunk_bits); prefix != prefix_) {
        prefix_ = prefix;
        kept_ = {};
        for (int chunk = 0; chunk < kept_chunks; ++chunk) curve_->descend(kept_, index, chunk);
      }
      Descent descent = kept_;
      for (int chunk = kept_chunks; chunk < Depth * Dim / chunk_bits; ++chunk)
        curve_->descend(descent, index, chunk);
      std::array<double, 3> centre{};
      for (int axis = 0; axis < Dim; ++axis)
        centre[axis] = (descent.coordinate(axis) + 0.5) * (1.0 / (1 << Depth));
      return centre;
    }

   private:
    const Hilbert* curve_ = &curve();
    std::uint64_t prefix_ = UINT64_MAX;
    Descent kept_;
  };

 private:
  static constexpr int chunk_bits = 12;
  static constexpr std::uint64_t chunks = 1 << chunk_bits;
  static constexpr int state_bits = 5;

  Hilbert();

  void descend(Descent& descent, std::uint64_t index, int chunk) const {
    const int shift = index_bits - (chunk + 1) * chunk_bits;
    const std::uint64_t entry = table_[descent.orientation << chunk_bits | (index >> shift & (chunks - 1))];
    descent = {descent.packed << (chunk_bits / Dim) | entry >> state_bits, entry & ((1 << state_bits) - 1)};
  }

  /// For each orientation of the curve and chunk of an index: the chunk's bits of each coordinate, axis_bits
  /// apart, above the orientation that follows.
  std::vector<std::uint64_t> table_;
};

extern template class Hilbert<2>;
extern template class Hilbert<3>;

/// The step at which a Hilbert curve through the unit cube passes a place, by the method of Skilling (2004).
/// In 3D there are many Hilbert curves, and this is not the one above. It has to stay, as stored
/// checkpoints name their samples by their places along it.
std::uint64_t hilbert_step(const std::array<double, 3>& place);

/// Sorts items by that of their places. Equal ones keep their order.
template <class Item, class PlaceOf>
void sort_along_curve(std::vector<Item>& items, const PlaceOf& place_of) {
  std::vector<std::pair<std::uint64_t, std::size_t>> order(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) order[i] = {hilbert_step(place_of(items[i])), i};
  std::ranges::sort(order);
  std::vector<Item> sorted(items.size());
  std::ranges::transform(order, sorted.begin(), [&](const auto& entry) { return items[entry.second]; });
  items = std::move(sorted);
}

}  // namespace bluecap
