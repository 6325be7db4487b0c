#pragma once

#include "solver/distributed/gathering.hpp"
#include "solver/distributed/neighbours.hpp"

namespace bluecap {

/// Plans rounds of visits after which the two ends of every `open` contact have met. In a round each cell has
/// one host at most, so the hosts work independently. The plan does not depend on the ranks. Collective.
std::vector<std::vector<Visit>> plan_visits(const Tessellation& tessellation, std::vector<Contact> open);

}  // namespace bluecap
