#include "geometry/geometry.hpp"

#include <algorithm>
#include <numbers>

namespace bluecap {
namespace {

double wrap(double coordinate, double period) {
  if (coordinate > 0 && coordinate < period) return coordinate;
  const double wrapped = coordinate - period * std::floor(coordinate / period);
  return wrapped >= 0 && wrapped < period ? wrapped : 0;
}

}  // namespace

bool Geometry::is_valid() const {
  if (static_cast<std::size_t>(space_.domain) >= domain_names.size()) return false;
  if (dim() < 1 || dim() > 3 || (!is_flat() && dim() != 3)) return false;
  return std::ranges::all_of(space_.extent,
                             [&](double side) { return side == 1 || (is_flat() && side > 0 && side < 1); });
}

std::string Geometry::describe() const {
  if (!is_flat()) return "the sphere";
  return "a " + std::to_string(dim()) + "D " + std::string(name_of(space_.domain));
}

double Geometry::measure() const {
  if (!is_flat()) return 4 * std::numbers::pi;
  double product = 1;
  for (int axis = 0; axis < dim(); ++axis) product *= extent(axis);
  return product;
}

double packing_distance(double measure, int intrinsic_dim, std::int64_t n) {
  const double share = measure / static_cast<double>(n);
  if (intrinsic_dim == 1) return share;
  if (intrinsic_dim == 2) return std::sqrt(2 * share / std::numbers::sqrt3);
  return std::cbrt(std::numbers::sqrt2 * share);  // face-centred cubic
}

double Geometry::share_of_shell_inside(double radius) const {
  if (!has_walls()) return 1;
  if (dim() == 3) {
    const auto [a, b, c] = space_.extent;
    const double corners = radius * (2 * (a + b + c) / 3 - radius / 4) / std::numbers::pi;
    return 1 - radius * ((a * b + b * c + c * a) / 2 - corners) / measure();
  }
  return 1 - radius * (2 * (extent(0) + extent(1)) - radius) / (std::numbers::pi * extent(0) * extent(1));
}

Position Geometry::in_unit_cube(Position place) const {
  if (!is_flat())
    return {0.5 + std::atan2(place[1], place[0]) / (2 * std::numbers::pi), (1 + place[2]) / 2, 0};
  for (int axis = 0; axis < dim(); ++axis) place[axis] /= extent(axis);
  return place;
}

double Geometry::geodesic(double chord) const {
  return is_flat() ? chord : 2 * std::asin(std::min(chord / 2, 1.0));
}

std::vector<Position> Geometry::image_shifts() const {
  std::vector<Position> shifts{Position()};
  for (int axis = 0; is_periodic() && axis < dim(); ++axis) {
    for (Position shift : std::vector(shifts)) {
      for (const double side : {-1, 1}) {
        shift[axis] = side * extent(axis);
        shifts.push_back(shift);
      }
    }
  }
  return shifts;
}

Position Geometry::project(Position place) const {
  if (!is_flat()) {
    const double norm = length(place);
    if (norm == 0) return {0, 1, 0};
    for (double& coordinate : place) coordinate *= 1 / norm;
    return place;
  }
  for (int axis = 0; axis < dim(); ++axis) {
    place[axis] =
        is_periodic() ? wrap(place[axis], extent(axis)) : std::clamp(place[axis], 0.0, extent(axis));
  }
  return place;
}

}  // namespace bluecap
