#include "geometry/space.hpp"

#include <cmath>
#include <numbers>

namespace bluecap {

std::string describe(const Space& space) {
  if (space.domain == Domain::sphere) return "the sphere";
  return "a " + std::to_string(space.dim) + "D " + std::string(name_of(space.domain));
}

double volume(const Space& space) {
  if (space.domain == Domain::sphere) return 4 * std::numbers::pi;
  double product = 1;
  for (int axis = 0; axis < space.dim; ++axis) product *= space.extent[axis];
  return product;
}

double packing_distance(const Space& space, std::size_t n) {
  const double share = volume(space) / static_cast<double>(n);
  if (space.dim == 1) return share;
  if (space.dim == 2 || space.domain == Domain::sphere) return std::sqrt(2 * share / std::numbers::sqrt3);
  return std::cbrt(std::numbers::sqrt2 * share);  // face-centred cubic
}

}  // namespace bluecap
