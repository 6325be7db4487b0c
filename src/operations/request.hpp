#pragma once

#include <functional>

#include "geometry/ensemble.hpp"

/// Each operation works from memory to memory, on all the ranks of a team, and throws on all of them
/// together. It writes the choices that its request leaves open back into the request. Inputs come through
/// functions, so that each rank reads only what it needs, and nothing is read for a request that is refused.
namespace bluecap::operations {

/// What an operation will make, and the most memory that it will take on a rank.
struct Demand {
  Shape points;
  double bytes = 0;
};

/// Called on every rank once the request is resolved, and before the computing. A caller that could not use
/// such a result throws here. It may be empty.
template <class Preview>
using Approval = std::function<void(const Preview&)>;

}  // namespace bluecap::operations
