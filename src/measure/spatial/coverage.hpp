#pragma once

#include "geometry/kd_tree.hpp"
#include "parallel/team.hpp"

namespace bluecap {

// Tests of whether a set suits the domain in which it is to be measured. The ranks give shares of it.
// Collective.

/// Whether, on a torus, several points come much closer across the seams than any do beside them. That is
/// what a set made for a box does.
bool crowds_at_seams(const Team& team, const PointSet& share);

struct Coverage {
  double empty = 0;  ///< The share of the domain that has no points, on a scale at which it should have many.
  Box bounds{};      ///< Of the points.
};

Coverage coverage_of(const Team& team, const PointSet& share);

}  // namespace bluecap
