#pragma once

#include <bluecap/method.hpp>

#include "operations/input_sets.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

inline constexpr std::array<std::string_view, 2> thin_by_names{"space", "count"};

/// Its sampler has the count or the least distance, which is in the cloud's units, or for degrees in metres.
struct ThinRequest : SetsRequest {
  std::string cloud;  ///< A name for `read_points`.
  PointReader read_points;
  ThinBy by = ThinBy::space;
  Order order = Order::none;
};

/// A request that has been checked, with its cloud open.
struct ThinProblem {
  ThinRequest request;
  RawPoints cloud;
  Shape shape;  ///< Of the result. With a least distance, its count is not yet known.
};

Demand demand(const ThinRequest& request, const Shape& cloud, int ranks);

ThinProblem resolve(const Team& team, const ThinRequest& asked, Observer& observer);

/// The kept points are in the cloud's units, as stored. Their one attribute is their rows in the cloud.
Results thin(const Team& team, const ThinProblem& problem, Observer& observer);

}  // namespace bluecap::operations
