#pragma once

#include "operations/input_sets.hpp"
#include "operations/request.hpp"
#include "solver/assign.hpp"

namespace bluecap::operations {

struct AssignRequest {
  std::string sites;  ///< Names for `read_points`.
  std::string samples;
  PointReader read_points;
  Placement placement;  ///< Unless it names another domain, that is a box.

  std::string capacities;  ///< A name for `read_capacities`. Empty for equal shares.
  std::function<std::vector<std::int64_t>(const std::string& name, std::int64_t sites)> read_capacities;
};

struct AssignProblem {
  std::shared_ptr<InputSets> sites;
  std::shared_ptr<InputSets> samples;
  std::vector<std::int32_t> capacities;  ///< Of this rank's even share of the sites.
  double unit = 1;                       ///< Of their space, in the sources' units.
  Demand demand = {};
};

AssignProblem resolve(const Team& team, const AssignRequest& request, Observer& observer);

/// Its energy is in the units of the sources.
Assignment assign(const Team& team, const AssignProblem& problem, Observer& observer);

}  // namespace bluecap::operations
