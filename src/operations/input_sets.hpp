#pragma once

#include <map>

#include "operations/placement.hpp"
#include "parallel/team.hpp"

namespace bluecap::operations {

/// Opens the source of a name, on one rank.
using PointReader = std::function<RawPoints(const std::string& name)>;

/// The sets of several sources, as one ensemble. The ranks share out the opening of the sources, and each
/// reads only the points that it asks for. Collective; errors are thrown on all ranks.
class InputSets {
 public:
  InputSets(Team team, std::vector<std::string> names, PointReader reader, Placement placement);

  const Shape& shape() const { return shape_; }
  /// Whether the first source says that its points were made under a density.
  bool follows_density() const { return follows_density_; }
  /// Passes on what the readers had to say.
  void warn(Observer& observer) const;

  /// Takes the points to be in a box of this extent, whatever the sources say.
  void confine(const std::array<double, 3>& extent);

  /// The coordinates of a stretch of the points of all sets.
  std::vector<double> read(Range points);
  /// The same on one rank alone, for reading piece by piece: a source stays open.
  std::vector<double> read_alone(Range points);

 private:
  const PlacedPoints& source(std::size_t index);

  Team team_;
  std::vector<std::string> names_;
  PointReader reader_;
  Placement placement_;
  Shape shape_;
  bool follows_density_ = false;
  std::vector<std::string> warnings_;
  std::vector<std::int64_t> sets_before_;  ///< For each source, and then all.
  std::map<std::size_t, PlacedPoints> open_;
};

}  // namespace bluecap::operations
