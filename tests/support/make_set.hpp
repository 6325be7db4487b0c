#pragma once

#include "samplers/methods.hpp"

namespace bluecap {

/// Runs the problem's method to its end. Collective.
inline Share make_set(const Problem& problem, Observer& observer) {
  const std::unique_ptr<Optimiser> optimiser = begin_set(problem);
  while (!optimiser->finished()) optimiser->advance(observer);
  return optimiser->points();
}

}  // namespace bluecap
