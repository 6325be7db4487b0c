#pragma once

#include <vector>

#include "measure/sets.hpp"

namespace bluecap::test {

/// Makes an ensemble of sets that every rank has.
inline Sets source_of(const Team& team, const std::vector<PointSet>& sets) {
  std::vector<double> all;
  for (const PointSet& set : sets) all.insert(all.end(), set.coordinates.begin(), set.coordinates.end());
  const Shape shape{{sets.front().space}, std::ssize(sets), std::ssize(sets.front())};
  return {team, shape, [all, dim = shape.space.dim](Range points) {
            return std::vector(all.begin() + points.first * dim, all.begin() + points.last * dim);
          }};
}

}  // namespace bluecap::test
