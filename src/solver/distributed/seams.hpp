#pragma once

#include "solver/distributed/neighbours.hpp"

namespace bluecap {

/// A cell's stay at a tile for one round. The cells that stay at a tile are swept together.
struct Visit {
  std::int32_t cell;
  std::int64_t host;
};

/// Plans rounds of visits after which the two ends of every contact have met. In a round each cell has one
/// host at most, so the hosts work independently. The plan does not depend on the ranks. Collective.
std::vector<std::vector<Visit>> plan_visits(const Tessellation& tessellation,
                                            std::span<const Contact> contacts);

}  // namespace bluecap
