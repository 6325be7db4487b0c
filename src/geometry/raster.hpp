#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

namespace bluecap {

/// Finer values within some cells of a raster, as a quadtree or octree for each.
struct Refinement {
  struct Node {
    double value;  ///< The mean over the node, in any unit.
    std::int32_t children =
        0;  ///< The first of them, or 0 for a leaf. Bit a of a child's number is its half along axis a.
  };
  std::map<std::size_t, std::int32_t> roots;  ///< By the index of the cell.
  std::map<std::size_t, double> at_centres;   ///< These are the same cells' values at their centres.
  std::vector<Node> nodes;
  bool complete = true;  ///< Whether it has resolved all that it found.
};

/// A density that is constant on each cell of a grid. The grid starts at the origin, and its longest side
/// is 1. The values are finite and not negative; some are positive.
struct Raster {
  std::array<std::size_t, 3> size{1, 1, 1};  ///< Cells along each axis. size[2] is 1 in 2D.
  std::vector<float> values;                 ///< x runs fastest.
  /// The sides to which the grid is stretched. Without them its cells are squares or cubes.
  std::optional<std::array<double, 3>> sides = {};
  Refinement refinement = {};

  /// Of values in any units, which may be past the range of a float. The largest becomes 1.
  static Raster scaled_to_peak(const std::array<std::size_t, 3>& size, std::span<const double> values);

  /// The cells along the axis that has the most.
  std::size_t most_cells() const;
  /// The cells in a length of 1 along an axis.
  double cells_per_unit(int axis) const;
  std::array<double, 3> extent(int dim) const;
  /// The index of the cell that holds a point, or of the nearest one.
  std::size_t cell_at(const std::array<double, 3>& point) const;
  /// Whether it stands for a continuous density. A coarser grid is meant as steps.
  bool is_fine() const { return most_cells() >= 128; }

  struct Leaf {
    std::array<double, 3> centre;
    double value;
  };
  /// Returns the leaf that holds a point in 3D, if the point's cell is refined.
  std::optional<Leaf> leaf_at(const std::array<double, 3>& point) const;
  /// In 2D, or under 128 cells a side, the value of the point's cell. A fine grid in 3D has cells nearly as
  /// wide as the spacing, so there it is the refined leaf's, or is interpolated between cells that are not
  /// blank.
  double value_at(const std::array<double, 3>& point) const;
  /// In 2D: the centre of a cell with some density, in the smallest square round the point that has one.
  std::array<double, 3> nearest_support(const std::array<double, 3>& point) const;
};

}  // namespace bluecap
