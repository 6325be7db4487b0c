#pragma once

#include "base/record.hpp"
#include "geometry/ensemble.hpp"

/// The masses of a particle load, as Shape::masses has them.
namespace bluecap {

/// From M[,M…]. Throws an InputError unless those are numbers. An empty text gives none.
std::vector<double> parse_masses(std::string_view text);
/// That text again. It is unset if there are none.
Value masses_as_value(const std::vector<double>& masses);

/// Throws an InputError unless the gas is a part of a set, and the masses are positive and suit the classes.
void check_classes(const Shape& shape);

/// Of one particle of gas, and of one of the others. It is 0 where there is no such particle.
std::array<double, 2> particle_masses(const Shape& shape);

}  // namespace bluecap
