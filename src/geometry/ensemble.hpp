#pragma once

#include <bluecap/points.hpp>
#include <cstdint>
#include <string>
#include <vector>

namespace bluecap {

/// What coordinates mean on a map.
struct Reference {
  bool degrees = false;  ///< They are longitudes and latitudes.
  std::string crs = {};  ///< The name of their coordinate reference system, if it is known.
};

/// The size and space of sets of equal size.
struct Shape {
  Space space;
  std::int64_t sets = 1;
  std::int64_t points = 0;            ///< In each set.
  std::optional<Region> region = {};  ///< The space in the user's units, if there are any.
  Reference reference = {};           ///< Of those units.
  std::int64_t gas = 0;               ///< Of a particle load: so many of each set's first points are gas.
};

/// An SPH smoothing length in local spacings, as in SWIFT. In 3D its kernel holds 48 points.
inline constexpr double smoothing_in_spacings = 1.2348;

/// Something that each point has beside its coordinates, such as a normal.
struct PointAttribute {
  std::string dataset;               ///< Its name in an HDF5 file.
  std::vector<std::string> columns;  ///< The names of its components in a table.
  bool is_whole = false;             ///< Whether they are whole numbers.
  std::vector<double> values = {};   ///< Of this rank's points, one point after the other.
};

/// Point sets spread over a team. The ranks hold consecutive stretches of the array
/// [sets × points, dim], cut between any two points. A stretch may be empty. The coordinates are in the units
/// of the region, if there is one.
struct Ensemble {
  Shape shape;
  std::vector<double> coordinates;
  std::vector<PointAttribute> attributes = {};
  std::vector<double> smoothing_lengths = {};  ///< If there is gas, one for each point; only the gas's count.
};

}  // namespace bluecap
