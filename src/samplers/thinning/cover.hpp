#pragma once

#include "base/observer.hpp"
#include "geometry/geometry.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Rows of a cloud of which no two are closer than `distance`, while every row is within it of one of them: a
/// maximal independent set, by the method of Luby (1986). The ranks give consecutive stretches of the cloud,
/// in any units, and each gets the chosen rows of its own stretch. Collective.
std::vector<std::int64_t> covering_rows(const Team& team, PointSet share, double distance, std::uint64_t seed,
                                        Observer& observer);

}  // namespace bluecap
