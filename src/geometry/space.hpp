#pragma once

#include <bluecap/points.hpp>
#include <cmath>
#include <string>
#include <string_view>

namespace bluecap {

/// A point of any space. Coordinates beyond the space's own are 0.
using Position = std::array<double, 3>;

inline double distance2(const Position& a, const Position& b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]);
}

/// The same place on the torus, in [0, 1).
inline double wrap(double coordinate) {
  const double wrapped = coordinate - std::floor(coordinate);
  return wrapped < 1 ? wrapped : 0;
}

inline constexpr std::array<std::string_view, 3> domain_names{"torus", "box", "sphere"};

inline std::string_view name_of(Domain domain) { return domain_names[static_cast<std::size_t>(domain)]; }

/// Such as "the sphere" or "a 3D box".
std::string describe(const Space& space);

/// The length, area or volume of the space.
double volume(const Space& space);

/// d_max: the distance between neighbours in the densest packing of n points.
double packing_distance(const Space& space, std::size_t n);

}  // namespace bluecap
