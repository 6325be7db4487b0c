#pragma once

#include <map>

#include "io/points/point_file.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// The sets of several files, as one ensemble. The ranks share out the opening of the files, and each reads
/// only the points that it asks for. Collective; errors are thrown on all ranks.
class PointFiles {
 public:
  PointFiles(Team team, std::vector<std::string> paths, const Placement& placement);

  const Shape& shape() const { return shape_; }

  /// Takes the points to be in a box of this extent, whatever the files say.
  void confine(const std::array<double, 3>& extent);

  /// The coordinates of a stretch of the points of all sets.
  std::vector<double> read(Range points);
  /// The same on one rank alone, for reading piece by piece: a text file is parsed once, and kept.
  std::vector<double> read_alone(Range points);

 private:
  Team team_;
  std::vector<std::string> paths_;
  Placement placement_;
  Shape shape_;
  std::vector<std::int64_t> sets_before_;  ///< For each file, and then all.
  std::map<std::size_t, PointFile> open_;
};

}  // namespace bluecap
