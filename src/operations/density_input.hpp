#pragma once

#include <bluecap/density.hpp>
#include <memory>

#include "density/density.hpp"
#include "density/field.hpp"
#include "density/picture.hpp"
#include "operations/image_input.hpp"

namespace bluecap::operations {

/// Where a density is wanted.
struct DensityDomain {
  Space space;
  std::optional<Region> region;  ///< Without one, a grid or a picture gives the space its own shape.
  std::int64_t points;           ///< That it must be fine enough for.
};

/// A density in any of its forms, of which one at most is given. With none it is uniform.
struct DensityInput {
  std::string expression;         ///< In the units of the region.
  std::optional<Field> function;  ///< So is this.
  const DensityGrid* grid = nullptr;
  ImageInput picture;  ///< Its darkness is the density.
  Tone tone;

  bool uniform() const { return expression.empty() && !function && grid == nullptr && picture.name.empty(); }

  /// Warns of a tone without a picture.
  void warn_of_unused(Observer& observer) const;

  /// The ink that each of the picture's own pixels asks for. Collective.
  Raster load_ink(const Team& team, Observer& observer) const;

  /// The values of one that is not uniform. On the sphere, they are on its octahedral map. Collective.
  Raster rasterize(const Team& team, const DensityDomain& domain, Observer& observer) const;

  /// Collective.
  std::unique_ptr<Density> load(const Team& team, const DensityDomain& domain, Observer& observer) const;
};

/// Collective.
std::unique_ptr<Density> density_of(const Team& team, Raster raster, const Space& space);

/// For work that takes a raster's cells as flat: warns if a peak within a cell holds several of the points.
void warn_of_sharp_peaks(const Raster& raster, std::int64_t points, std::string_view work,
                         Observer& observer);

}  // namespace bluecap::operations
