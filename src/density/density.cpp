#include "density/density.hpp"

#include "base/assert.hpp"
#include "density/cuboid_curve.hpp"
#include "density/hilbert.hpp"
#include "geometry/region.hpp"

namespace bluecap {
namespace {

template <int Dim, int Depth = Hilbert<Dim>::axis_bits>
void walk(std::span<const double> masses, std::span<Position> places) {
  typename Hilbert<Dim>::Walker curve;
  for (std::size_t i = 0; i < masses.size(); ++i) {
    places[i] = curve.template point<Depth>(static_cast<std::int64_t>(masses[i] * 0x1p60));
  }
}

}  // namespace

Position Density::random_place(const std::array<double, 4>& numbers) const {
  Position place{};
  locate({numbers.data(), 1}, {&place, 1});
  return place;
}

double Density::value_at(const Position& /*place*/) const {
  BLUECAP_ASSERT(is_uniform());
  return 1;
}

void Density::deliver(Ensemble& ensemble) const {
  if (ensemble.shape.region) convert_to_region(*ensemble.shape.region, geometry_, ensemble.coordinates);
}

Position UniformDensity::random_place(const std::array<double, 4>& numbers) const {
  const auto& extent = space().extent;
  return {numbers[0] * extent[0], numbers[1] * extent[1], numbers[2] * extent[2]};
}

void UniformDensity::locate(std::span<const double> masses, std::span<Position> places) const {
  if (geometry().measure() < 1) {
    CuboidCurve(geometry()).locate(masses, places);
  } else if (space().dim == 3) {
    walk<3>(masses, places);
  } else {
    walk<2, 24>(masses, places);  // still twenty cells between the samples of the largest set
  }
}

}  // namespace bluecap
