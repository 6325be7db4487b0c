#pragma once

#include "base/setting.hpp"
#include "geometry/raw_points.hpp"
#include "geometry/region.hpp"

namespace bluecap::operations {

/// The way in which one source's coordinates become points.
struct Mapping {
  Space space;
  Units units = {};
  std::optional<Region> region = {};  ///< If the points keep their units in results.
  bool domain_is_guessed = false;
  bool can_rescale = true;  ///< The sphere has one size.
  /// How a source of two coordinates reaches a space of three: with z = 0, or as degrees on the Earth.
  enum class Raising { none, flat, globe } raising = Raising::none;
};

/// How raw coordinates are to become points of a domain.
struct Placement {
  std::optional<Domain> domain = {};  ///< Overrides what the source says.
  std::optional<Axes> wrap = {};      ///< So does this.
  Domain fallback = Domain::torus;    ///< Where neither says. Unit vectors are taken for the sphere.
  std::optional<std::array<double, 3>> extent = {};  ///< It too overrides the source.

  // One of these at most says what the coordinates mean. Without any, they are in the source's own region, or
  // else in the domain's units.
  std::optional<Region> region = {};
  std::optional<std::array<double, 2>> bounds = {};  ///< The coordinates that become 0 and 1.
  bool rescale = false;                              ///< Fit the points' own bounding box into the domain.

  /// With `rescale` and no `extent`, the domain takes the shape of that bounding box; and unless anything
  /// else names the domain, it is a box if the points do not wrap.
  bool adopts_shape = false;
  /// For a point outside the domain.
  std::string advice = "Name the points' own rectangle with " + setting("region", "X0:X1,Y0:Y1") +
                       ", or map them into the domain with " + setting("rescale") + ", or exactly with " +
                       setting("bounds", "LOW:HIGH");

  /// The mapping into a domain that is settled. With it, nothing else here or in a source counts.
  std::optional<Mapping> settled = {};

  bool names_domain() const { return domain || wrap; }
  bool changes_units() const { return bounds || rescale; }

  /// The space with the `domain` or the `wrap` that is given. Throws an InputError if it cannot have that.
  Space applied_to(Space space) const;
};

/// With a placement's `rescale`, the units are left for fit_bounding_boxes. Throws an InputError.
Mapping choose_mapping(const RawPoints& raw, const Placement& placement);

/// `as_stored` leaves the coordinates as they are, to the bit, and as many.
enum class InUnits { of_space, of_user, as_stored };

/// Whether two regions differ by no more than rounding.
bool are_same(const std::optional<Region>& a, const std::optional<Region>& b);

/// For a point in any units. Throws an InputError that names its line unless it is finite, and any degrees
/// are in range.
void require_in_cloud(const RawPoints& raw, const double* point, std::int64_t index);

/// The coordinates of a stretch of the points of all sets. Throws an InputError that names the line or the
/// point that is not in the domain.
std::vector<double> read_mapped(const RawPoints& raw, const Mapping& mapping, Range points, InUnits units,
                                std::string_view advice);

}  // namespace bluecap::operations
