#pragma once

#include <bluecap/method.hpp>

#include "operations/input_sets.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

inline constexpr std::array<std::string_view, 2> thin_by_names{"space", "count"};

struct ThinRequest {
  /// It has the count or the least distance, which is in the cloud's units, or for degrees in metres.
  SamplerOptions sampler;
  std::string cloud;  ///< A name for `read_points`.
  PointReader read_points;
  ThinBy by = ThinBy::space;
  Order order = Order::none;
  std::optional<Coordinates> coordinates;  ///< In place of what the cloud says of its own.
};

struct ThinProblem {
  Shape shape;  ///< Of the result. With a least distance, its count is 0, as only the work can tell it.
  RawPoints cloud;
  SamplerOptions sampler;
  ThinBy by;
  Order order;
  Demand demand;
};

ThinProblem resolve(const Team& team, const ThinRequest& request, Observer& observer);

/// The root holds all the kept points, in the cloud's units and as they are stored.
struct ThinResults : Results {
  std::vector<std::int64_t> rows = {};  ///< Those points' places in the cloud.
  std::int64_t outliers = 0;            ///< The lone points that were left out.
};

ThinResults thin(const Team& team, const ThinProblem& problem, Observer& observer,
                 Checkpoints* checkpoints = nullptr);

}  // namespace bluecap::operations
