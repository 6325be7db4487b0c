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
  /// Before anything is read from them, they must be placed.
  InputSets(Team team, std::vector<std::string> names, PointReader reader);
  InputSets(Team team, std::vector<std::string> names, PointReader reader, Placement placement);

  /// Their size, their classes if all are sorted alike, and once they are placed the space and the units.
  const Shape& shape() const { return shape_; }

  const std::string& name() const { return names_.front(); }

  /// All that the first source says of where its points lie, if it names a space. Where another source stores
  /// another density, that is lost.
  std::optional<SamplingDomain> stated_domain();

  /// Returns the placed space in the units of the first source, even if the points were rescaled.
  Region region_as_stored() const;

  /// Returns what the first source says its coordinates mean.
  const Reference& stored_reference() const { return reference_; }

  /// The coordinates that the first source has for a point.
  int stored_dim() const { return headers_.front().dim; }

  /// Whether the sets are still to be made, so that there is nothing to read.
  bool are_planned() const { return headers_.front().planned; }

  /// The memory that an open source takes on each rank.
  double held_bytes() const { return headers_.front().held_bytes; }
  /// Whether the first source has longitudes and latitudes.
  bool is_geographic() const { return headers_.front().geographic; }
  /// The cutoff of the first source, if it says that it is stealthy.
  std::optional<double> cutoff() const { return headers_.front().cutoff; }
  /// Returns the SPH kernel for which the first source says that it was made.
  std::optional<SphKernel> sph() const { return headers_.front().sph; }
  /// Passes on what the readers had to say, and warns of settings that had no effect.
  void warn(Observer& observer) const;

  /// Places the points, in place of any earlier way.
  void place(Placement placement);
  /// Takes sources of two coordinates for longitudes and latitudes, and places them on the sphere.
  void place_on_globe();

  /// The coordinates of a stretch of the points of all sets. It closes the sources.
  std::vector<double> read(Range points, InUnits units = InUnits::of_space);
  /// Returns the classes of such a stretch, unless some rank's points have none.
  std::optional<std::vector<std::int64_t>> read_classes(Range points);
  /// Reads all the points, a few at a time, so that a bad one is refused now. `inspect` gets each with its
  /// index, and may throw an InputError.
  void check(const std::function<void(const Position&, std::int64_t)>& inspect = {});

  /// The same as read() on one rank alone, for reading piece by piece: a source stays open.
  std::vector<double> read_alone(Range points, InUnits units = InUnits::of_space);

 private:
  /// What every rank knows of a source.
  struct Header {
    std::int64_t sets;
    std::int64_t points;
    int dim;
    bool states_space;
    bool planned;
    double held_bytes;
    bool geographic;
    bool states_degrees;
    std::optional<double> cutoff;
    bool has_gas;
    bool has_class_column;
    std::optional<SphKernel> sph;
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
