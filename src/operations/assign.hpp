#pragma once

#include "operations/input_sets.hpp"
#include "solver/assign.hpp"

namespace bluecap::operations {

struct AssignRequest {
  std::string sites;  ///< Names for `read_points`.
  std::string samples;
  PointReader read_points;
  Domain domain = Domain::box;
  Placement placement;

  std::string capacities;  ///< A name for `read_capacities`. Empty for equal shares.
  std::function<std::vector<std::int64_t>(const std::string& name, std::int64_t sites)> read_capacities;
};

struct Assigned {
  Assignment assignment;  ///< Its energy is in the units of the sources.
  std::int64_t sites = 0;
  std::int64_t samples = 0;
};

Assigned assign(const Team& team, AssignRequest& request, Observer& observer);

}  // namespace bluecap::operations
