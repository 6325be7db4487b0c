#pragma once

#include <bluecap/method.hpp>
#include <functional>

#include "operations/make_sets.hpp"

namespace bluecap::operations {

inline constexpr std::array<std::string_view, 3> order_names{"none", "tour", "progressive"};

/// The memory that sorting a set takes, on the one rank that does it.
inline double ordering_bytes(Order order, std::int64_t points) {
  return order == Order::none ? 0 : 130 * static_cast<double>(points);
}

/// Gives the indices of some points in their new order. They have the `places` in their set, which is one of
/// the ensemble's.
using OrderOf = std::function<std::vector<std::int32_t>(const PointSet&, std::int64_t set, Range places)>;

/// In the local spacings of the sets' density. Their kept points stay first.
OrderOf progressively(const SetsToMake& sets);

/// Sorts each set on one rank, before its points have attributes. Each class is sorted by itself. Collective.
void sort_sets(const Team& team, Ensemble& ensemble, const OrderOf& order_of);

}  // namespace bluecap::operations
