#include "operations/kept_input.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

namespace bluecap::operations {

InputSets KeptInput::open(const Team& team) const {
  Placement placement = domain->placement();
  if (!placement.region)
    placement.advice = "Name the domain in their units with " + setting("region", "X0:X1,Y0:Y1");
  return {team, {name}, reader_into(domain, read_points), placement};
}

KeptPoints KeptInput::checked(const Team& team, std::int64_t most, Observer& observer) const {
  InputSets input = open(team);
  input.warn(observer);
  const Shape shape = input.shape();
  const DomainOutline& outline = domain->outline();
  if (shape.sets > 1)
    throw InputError(fmt::format("{}: it has {} sets, but {} takes one", name, shape.sets, setting("keep")));
  if (shape.space.dim != outline.space.dim)
    throw InputError(
        fmt::format("{}: its points are {}D, but the domain is {}", name, shape.space.dim, outline.name));
  if (shape.points > most)
    throw InputError(fmt::format(
        "{}: it has {} points, more than the {} that are to be made; that count includes the kept ones", name,
        shape.points, most));

  // Coordinates with a few digits miss a slanted surface by a little.
  const double tolerance = 0.05 * outline.packing_distance(most);
  const Range own = team.share(shape.points);
  const PointSet share{outline.space, input.read(own)};
  team.together([&] {
    for (std::int64_t i = 0; i < own.size(); ++i) {
      const Position place = position_of(share, i);
      if (const double gap = std::sqrt(distance2(place, domain->density().project(place))); gap > tolerance) {
        throw InputError(fmt::format("{}, point {}: it is outside the domain, which is {}, by {:.3g}", name,
                                     own.first + i, outline.name, gap * Units::of(outline.region).length));
      }
    }
  });
  return {shape.points, [*this, count = shape.points](const Team& readers) {
            return open(readers).read(readers.share(count));
          }};
}

void KeptInput::restore(const Team& team, Ensemble& delivered) const {
  const Shape& shape = delivered.shape;
  const int dim = shape.space.dim;
  const std::int64_t held = std::ssize(delivered.coordinates) / dim;
  const std::int64_t first = team.exclusive_scan(held);
  InputSets input = open(team);
  team.together([&] {
    // A domain may have raised their dimension, or have given them back in their own.
    const RawPoints raw = input.shape().space.dim != dim ? read_points(name) : RawPoints();
    for (std::int64_t start = first / shape.points * shape.points; start < first + held;
         start += shape.points) {
      const Range own{std::max(start, first), std::min(start + input.shape().points, first + held)};
      if (own.size() <= 0) continue;
      const Range rows{own.first - start, own.last - start};
      if (raw.read && raw.dim != dim)
        throw InputError(name + ": give its points as longitudes and latitudes");
      std::ranges::copy(raw.read ? raw.read(rows) : input.read_alone(rows, InUnits::as_stored),
                        delivered.coordinates.begin() + (own.first - first) * dim);
    }
  });
}

}  // namespace bluecap::operations
