#pragma once

#include "geometry/interior.hpp"

namespace bluecap {

/// An interior as the squares or cubes of a grid that meet it. A block has 64 cells, and one place of each is
/// tested, at random, so that a wall thinner than a cell still gets its share.
class Blocks {
 public:
  struct Block {
    std::array<std::int32_t, 3> index;
    std::uint64_t cells;  ///< A bit for each that is inside, in the order of a Hilbert curve.
  };

  /// About so many blocks, unless the interior is thinner than they are.
  static double count_for(std::int64_t points, int dim);

  /// The length, area or volume of an interior in its chart. It is 0 if no place is found inside.
  static double estimate_measure(const Interior& interior);

  /// About `count` of them, if the interior has that measure.
  Blocks(const Interior& interior, double measure, double count);

  std::vector<Block> all;

  /// Of a block's cells that are inside.
  double measure(const Block& block) const;
  Position centre(const Block& block) const {
    return scaled({block.index[0] + 0.5, block.index[1] + 0.5, dim_ == 3 ? block.index[2] + 0.5 : 0}, side_);
  }
  /// Returns a 2D block as one square if all its cells are inside, and otherwise a square for each cell that
  /// is.
  std::vector<Box> squares(const Block& block) const;
  /// A share of the way through those cells. It may be outside the interior, by less than a cell.
  Position place(const Block& block, double share) const;
  /// The place that was tested in the one of them that is nearest to the block's centre.
  Position witness(const Block& block) const;

 private:
  void scan_row(const Interior& interior, std::int32_t y, std::int32_t z, std::vector<Block>& found) const;
  Position jitter(std::int64_t y, std::int64_t z) const;

  int dim_;
  int across_;  ///< Cells along a block's side.
  double side_;
  std::array<std::array<std::uint32_t, 3>, 64> cell_of_bit_{};
};

}  // namespace bluecap
