#pragma once

#include <span>

#include "geometry/geometry.hpp"

namespace bluecap {

/// A continuous curve that fills a rectangle or a cuboid evenly, and whose stretches are compact whatever its
/// shape. It cuts the shape into blocks that are nearly squares or cubes, with a Hilbert curve in each.
///
/// The blocks of a rectangle lie in a row along its longer side. A cuboid is such a row of square slabs, and
/// a plane Hilbert curve leads through the blocks of each slab.
class CuboidCurve {
 public:
  explicit CuboidCurve(const Geometry& geometry);

  /// For each of `shares`, in [0, 1), the place where the curve has filled that share of the whole.
  void locate(std::span<const double> shares, std::span<Position> places) const;

 private:
  template <class Within>
  void walk(std::span<const double> shares, std::span<Position> places, Within within) const;

  int dim_;
  std::array<int, 3> axes_{0, 1, 2};  ///< From the longest to the shortest.
  Position sides_{};                  ///< Of one part of the row, in that order.
  double parts_ = 1;                  ///< In the row: a whole number.
  int depth_ = 0;                     ///< A slab has 2^depth_ blocks a side.
};

}  // namespace bluecap
