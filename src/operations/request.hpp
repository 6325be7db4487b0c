#pragma once

#include "geometry/ensemble.hpp"

/// Each operation works from memory to memory, on all the ranks of a team, and throws on all of them
/// together. Where the result's shape is open, its request is first resolved: checked, and with every open
/// choice made. Between that and the work, a caller can refuse a result that it could not use. Inputs come
/// through functions, so that each rank reads only what it needs, and nothing is read for a request that is
/// refused.
namespace bluecap::operations {

/// What an operation will make, and the most memory that it will take on a rank.
struct Demand {
  Shape points;
  double bytes = 0;
};

}  // namespace bluecap::operations
