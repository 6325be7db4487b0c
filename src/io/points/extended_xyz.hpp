#pragma once

#include "io/points/trajectory.hpp"

namespace bluecap {

/// What the comment line of a frame states, if it is extended XYZ.
struct XyzComment {
  std::optional<SimulationBox> box;  ///< From the keys Lattice, pbc and Origin.
  std::vector<std::string> names;    ///< Of the columns, from Properties. Those of `pos` are x, y and z.

  /// Any other text states nothing. Throws an InputError that names `source` for a key that is damaged.
  static XyzComment parse(const Line& line, const std::string& source);
};

}  // namespace bluecap
