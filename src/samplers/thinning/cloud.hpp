#pragma once

#include "samplers/finishing/probe_visits.hpp"

namespace bluecap {

/// The distinct places of a cloud, sorted along a Hilbert curve. The ranks hold consecutive stretches.
struct Cloud {
  struct Point {
    Position place;
    std::int64_t row;     ///< The first in the input that is at this place.
    std::int64_t copies;  ///< The rows that are.
  };

  /// The ranks give consecutive stretches of the rows, in a box. Collective.
  Cloud(Team ranks, const PointSet& share);

  PointSet places() const;

  Team team;
  Space space;
  std::int64_t rows = 0;  ///< Of the whole input.
  std::int64_t size = 0;  ///< Its distinct places.
  std::vector<Point> points;
};

/// How much of a cloud's length, area or volume each of its points stands for.
struct CloudExtent {
  int intrinsic_dim = 2;        ///< 1 for a curve, 2 for a surface and 3 for a volume.
  std::vector<float> measures;  ///< For each of this rank's points, in any unit. 0 for an outlier.
};

/// From the distances to the points' neighbours. An outlier is a point that is far from the others, also
/// beside the spacing that `kept` points will have. Collective.
CloudExtent extent_of(const Cloud& cloud, std::int64_t kept, Observer& observer);

}  // namespace bluecap
