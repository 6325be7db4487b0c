#include "density/density.hpp"

#include "density/cuboid_curve.hpp"
#include "density/hilbert.hpp"
#include "density/sphere_density.hpp"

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

void UniformDensity::locate(std::span<const double> masses, std::span<Position> places) const {
  if (!geometry().is_flat()) {
    walk<2>(masses, places);
    for (Position& place : places) place = square_to_sphere(place);
  } else if (geometry().measure() < 1) {
    CuboidCurve(geometry()).locate(masses, places);
  } else if (space().dim == 3) {
    walk<3>(masses, places);
  } else {
    walk<2, 24>(masses, places);  // still twenty cells between the samples of the largest set
  }
}

}  // namespace bluecap
