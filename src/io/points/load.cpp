#include "io/points/load.hpp"

#include <bluecap/error.hpp>

#include "geometry/region.hpp"

namespace bluecap {

Load::Load(const PointOutput& output)
    : dim(output.ensemble.shape.space.dim),
      sides(sides_of(output.ensemble.shape)),
      origin(Units::of(output.ensemble.shape.region).origin),
      wrapping(Geometry(output.ensemble.shape.space).wrapping()),
      counts{output.ensemble.shape.classes.gas(),
             output.ensemble.shape.points - output.ensemble.shape.classes.gas()},
      ensemble_(output.ensemble) {
  const std::int64_t held = std::ssize(ensemble_.coordinates) / dim;
  own.first = output.team.exclusive_scan(held);
  own.last = own.first + held;
  std::ranges::copy(particle_masses(ensemble_.shape),
                    masses.begin() + (ensemble_.shape.classes.has_gas ? 0 : 1));
}

void Load::check(const std::string& name, const Shape& shape) {
  if (shape.space.dim < 2 || shape.space.domain == Domain::sphere || shape.reference.degrees)
    throw InputError(name + ": a particle load lies in a 2D or 3D box or torus, in units of length");
}

Position Load::sides_of(const Shape& shape) {
  Position sides = shape.region ? difference(shape.region->high, shape.region->low) : shape.space.extent;
  if (shape.space.dim == 2) sides[2] = std::max(sides[0], sides[1]);
  return sides;
}

double Load::gas_density(std::int64_t particle) const {
  const double spacing = ensemble_.smoothing_lengths.at(particle - own.first) /
                         ensemble_.shape.sph.value_or(SphKernel()).smoothing_in_spacings(dim);
  return masses[0] / std::pow(spacing, dim);
}

Range Load::own_of(int type) const {
  const std::int64_t border = std::clamp(counts[0], own.first, own.last);
  return type == 0 ? Range{own.first, border} : Range{border, own.last};
}

}  // namespace bluecap
