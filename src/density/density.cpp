#include "density/density.hpp"

#include <cmath>
#include <numbers>

#include "density/cuboid_curve.hpp"
#include "density/hilbert.hpp"

namespace bluecap {
namespace {

template <int Dim>
void walk(std::span<const double> masses, std::span<Position> places) {
  const auto& curve = Hilbert<Dim>::curve();
  for (std::size_t i = 0; i < masses.size(); ++i) {
    places[i] = curve.point(static_cast<std::int64_t>(masses[i] * 0x1p60));
  }
}

/// The octahedral map of Clarberg (2008), which keeps areas and distorts little.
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

}  // namespace

void UniformDensity::locate(std::span<const double> masses, std::span<Position> places) const {
  if (!geometry().is_flat()) {
    walk<2>(masses, places);
    for (Position& place : places) place = square_to_sphere(place);
  } else if (geometry().measure() < 1) {
    CuboidCurve(geometry()).locate(masses, places);
  } else if (space().dim == 3) {
    walk<3>(masses, places);
  } else {
    walk<2>(masses, places);
  }
}

}  // namespace bluecap
