#pragma once

#include <bluecap/points.hpp>
#include <string_view>

namespace bluecap {

inline constexpr std::array<std::string_view, 3> domain_names{"torus", "box", "sphere"};

inline std::string_view name_of(Domain domain) { return domain_names[static_cast<std::size_t>(domain)]; }

/// The length, area or volume of the space.
double volume(const Space& space);

/// d_max: the distance between neighbours in the densest packing of n points.
double packing_distance(const Space& space, std::size_t n);

}  // namespace bluecap
