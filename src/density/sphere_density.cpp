#include "density/sphere_density.hpp"

#include <numbers>

#include "density/hilbert.hpp"

namespace bluecap {

Position square_to_sphere(const Position& place) {
  const double u = 2 * place[0] - 1;
  const double v = 2 * place[1] - 1;
  const double side = 1 - std::abs(u) - std::abs(v);
  const double r = 1 - std::abs(side);
  const double angle = std::numbers::pi / 4 * (r > 0 ? (std::abs(v) - std::abs(u)) / r + 1 : 1);
  const double ring = r * std::sqrt(2 - r * r);
  return {std::copysign(ring * std::cos(angle), u), std::copysign(1 - r * r, side),
          std::copysign(ring * std::sin(angle), v)};
}

Position sphere_to_square(const Position& direction) {
  const auto [x, y, z] = direction;
  const double r = std::sqrt(std::max(1 - std::abs(y), 0.0));
  const double turn = std::atan2(std::abs(z), std::abs(x)) / (std::numbers::pi / 2);
  const double u = y >= 0 ? r * (1 - turn) : 1 - r * turn;
  const double v = y >= 0 ? r * turn : 1 - r * (1 - turn);
  return {(std::copysign(u, x) + 1) / 2, (std::copysign(v, z) + 1) / 2, 0};
}

void UniformSphere::locate(std::span<const double> masses, std::span<Position> places) const {
  Hilbert<2>::Walker curve;
  for (std::size_t i = 0; i < masses.size(); ++i)
    places[i] = square_to_sphere(curve.point(static_cast<std::int64_t>(masses[i] * 0x1p60)));
}

void SphereDensity::locate(std::span<const double> masses, std::span<Position> places) const {
  flat_.locate(masses, places);
  for (Position& place : places) place = square_to_sphere(place);
}

}  // namespace bluecap
