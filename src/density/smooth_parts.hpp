#pragma once

#include <optional>

#include "geometry/geometry.hpp"
#include "geometry/raster.hpp"

namespace bluecap {

/// A step counts as a jump of a density only if it changes the density's logarithm by more than this.
inline constexpr double least_jump = 0.005;

/// Finds the faces between a raster's cells at which its density jumps, and interpolates it elsewhere. The
/// border of a blank is a jump too.
class SmoothParts {
 public:
  /// The raster covers the geometry, and must outlive this.
  SmoothParts(const Raster& raster, const Geometry& geometry);

  static constexpr double bytes_per_cell = 6;

  bool jumps_within(const Position& place, double radius) const;

  /// Interpolates the logarithm of a fine 3D raster by cubics. It returns nothing where their 4 × 4 × 4 cells
  /// hold a jump or a blank.
  std::optional<double> value_at(const Position& place) const;

 private:
  using Cell = std::array<std::size_t, 3>;

  /// A level's cells are blocks of 2 × 2 × 2 cells of the level before it.
  struct Level {
    Cell size;
    /// Bit a is set if the density jumps at the upper face along axis a of a raster's cell in this block.
    std::vector<std::uint8_t> jumps;

    std::size_t index(const Cell& cell) const { return (cell[2] * size[1] + cell[1]) * size[0] + cell[0]; }
  };

  void mark_jumps(int axis);
  void add_level();
  bool jumps_in(std::size_t level, const Cell& block, const Position& place, double radius) const;
  double interpolated_log(const Position& place) const;

  const Raster& raster_;
  Geometry geometry_;
  Position side_{};          ///< These are the sides of a cell.
  std::vector<float> logs_;  ///< These are taken at the cells' centres. A blank cell has NaN.
  std::vector<Level> levels_;
};

}  // namespace bluecap
