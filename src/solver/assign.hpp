#pragma once

#include <span>
#include <vector>

#include "base/observer.hpp"
#include "geometry/geometry.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Of each list, the ranks hold consecutive stretches. The capacities sum to the number of samples.
struct AssignmentProblem {
  Space space;
  std::vector<double> sites;
  std::vector<std::int32_t> capacities;  ///< One for each of this rank's sites.
  std::vector<double> samples;
};

struct Assignment {
  std::vector<std::int64_t> sites;  ///< The site of each sample, for this rank's even share of them.
  double energy = 0;                ///< Equation 3.
  std::int64_t iterations = 0;
};

/// Algorithm 1 alone: the sites stay. It ends when no swap between any two sites lowers the energy. Longer
/// cycles are cancelled only among neighbours within a tile, so only a small problem is sure to be optimal.
/// The result is the same on any ranks and threads. Collective; throws Cancelled on all ranks if the observer
/// of any asks for a stop.
Assignment assign(const Team& team, const AssignmentProblem& problem, Observer& observer);

}  // namespace bluecap
