#pragma once

#include <map>

#include "geometry/ensemble.hpp"
#include "operations/bounding_box.hpp"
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
  bool follows_density() const { return headers_.front().follows_density; }
  /// Whether the first source has longitudes and latitudes.
  bool is_geographic() const { return headers_.front().geographic; }
  /// The cutoff of the first source, if it says that it is stealthy.
  std::optional<double> cutoff() const { return headers_.front().cutoff; }
  /// Passes on what the readers had to say, and warns of settings that had no effect.
  void warn(Observer& observer) const;

  /// Places the points afresh, in another way.
  void place(Placement placement);
  /// Takes sources of two coordinates for longitudes and latitudes, and places them on the sphere.
  void place_on_globe();

  /// The coordinates of a stretch of the points of all sets. It closes the sources.
  std::vector<double> read(Range points, InUnits units = InUnits::of_space);
  /// The same on one rank alone, for reading piece by piece: a source stays open.
  std::vector<double> read_alone(Range points, InUnits units = InUnits::of_space);

 private:
  /// What every rank knows of a source.
  struct Header {
    std::int64_t sets;
    std::int64_t points;
    bool follows_density;
    bool geographic;
    bool states_degrees;
    std::optional<double> cutoff;
    std::int64_t gas;
  };

  RawPoints& source(std::size_t index);
  std::vector<BoundingBox> bounding_boxes(bool with_shape);
  void require_one_domain() const;

  Team team_;
  std::vector<std::string> names_;
  PointReader reader_;
  Placement placement_;
  bool on_globe_ = false;
  Shape shape_;
  Reference reference_;  ///< Of the first source.
  std::vector<Header> headers_;
  std::vector<Mapping> mappings_;
  std::vector<std::string> warnings_;
  std::vector<std::int64_t> sets_before_;  ///< For each source, and then all.
  std::map<std::size_t, RawPoints> open_;
};

}  // namespace bluecap::operations
