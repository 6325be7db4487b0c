#pragma once

#include "samplers/recipe.hpp"

namespace bluecap {

/// The coordinates of the points `wanted` of a set, for a method that is not iterative.
std::vector<double> sample_directly(const Recipe& recipe, const Density& density, std::uint64_t set,
                                    Range wanted);

}  // namespace bluecap
