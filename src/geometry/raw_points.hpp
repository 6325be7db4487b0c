#pragma once

#include <functional>
#include <optional>

#include "base/partition.hpp"
#include "geometry/ensemble.hpp"
#include "geometry/geometry.hpp"
#include "geometry/point_table.hpp"

namespace bluecap {

/// Sets of equal size as a file or an array has them: in any units, and not yet checked.
struct RawPoints {
  std::string name;  ///< For messages.
  std::int64_t sets = 1;
  std::int64_t points = 0;  ///< In each set.
  int dim = 2;
  /// The coordinates of a stretch of the points of all sets. It may throw an InputError.
  std::function<std::vector<double>(Range)> read = {};

  std::optional<Space> space = {};         ///< If the source states one.
  std::optional<Region> region = {};       ///< If the source states one.
  bool geographic = false;                 ///< The two coordinates are longitude and latitude, in degrees.
  std::optional<double> cutoff = {};       ///< The source says that they are stealthy up to this.
  std::vector<std::int64_t> lines = {};    ///< Of each point, in a text file.
  std::vector<std::string> warnings = {};  ///< What the reader had to choose, or left out.
  Reference reference = {};                ///< If the source states one, which results then carry on.
  Classes classes = {};             ///< These are set if the source says that its points are sorted by class.
  std::vector<double> masses = {};  ///< As in Shape.
  std::optional<SphKernel> sph = {};  ///< The source says that they were made for this kernel.
  /// If the source is several files, this is the first. It shows when two names mean the same source.
  std::string first_file = {};
  /// Reads the mesh, the shape and the density that the source stores. It is empty if the source can store
  /// none.
  std::function<SamplingDomain()> read_domain = {};
  /// Reads what else the source has for each point. It is given this object, and is empty if there can be
  /// nothing.
  std::function<PointTable(const RawPoints&)> read_table = {};
  bool has_only_coordinates = false;  ///< It is known that the table has nothing else.
  /// Each point's number among the source's records. It is empty if every record is a point.
  std::vector<std::int64_t> records = {};
  double held_bytes = 0;  ///< The memory that it takes on each rank, if it cannot be read in parts.

  std::int64_t record_of(std::int64_t point) const { return records.empty() ? point : records[point]; }

  /// Stands for sets that are still to be made, so that what follows can be checked. It has no `read`.
  static RawPoints planned(std::string name, const Shape& shape);

  /// Takes sets, points and dim from the shape of an array. Throws an InputError unless that is [n], [n, dim]
  /// or [sets, n, dim], within the limits.
  void set_shape(const std::vector<std::int64_t>& extents);
};

}  // namespace bluecap
