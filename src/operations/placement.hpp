#pragma once

#include "base/setting.hpp"
#include "geometry/ensemble.hpp"
#include "geometry/raw_points.hpp"

namespace bluecap::operations {

/// How raw coordinates become points of a domain.
struct Placement {
  std::optional<Domain> domain;     ///< Overrides what the source says.
  Domain fallback = Domain::torus;  ///< Where neither says. Unit vectors are taken for the sphere.
  std::optional<std::array<double, 3>> extent;  ///< Of a box. It too overrides the source.
  std::optional<std::array<double, 2>> bounds;  ///< The coordinates that become 0 and 1.
  bool rescale = false;                         ///< Fit the points' own bounding box into the domain.
  /// For a point outside the domain.
  std::string advice = "Map the points into it with " + setting("rescale") + ", or exactly with " +
                       setting("bounds", "LOW:HIGH");
};

/// One source's points, in a domain. Failures throw an InputError that names the source, and the line or the
/// point.
class PlacedPoints {
 public:
  PlacedPoints(RawPoints raw, const Placement& placement);

  const RawPoints& raw() const { return raw_; }
  Shape shape() const { return {geometry_.space(), raw_.sets, raw_.points}; }

  /// The coordinates of a stretch of the points of all sets, checked to be in the domain.
  std::vector<double> read(Range points) const;

 private:
  void fit_bounding_box();
  void place(double* point, std::int64_t index) const;

  RawPoints raw_;
  Geometry geometry_;
  std::string advice_;
  Position origin_{};
  double span_ = 1;
};

}  // namespace bluecap::operations
