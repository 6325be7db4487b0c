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

}  // namespace bluecap
