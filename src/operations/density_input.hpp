#pragma once

#include <bluecap/density.hpp>
#include <memory>

#include "density/density.hpp"
#include "density/picture.hpp"
#include "operations/image_input.hpp"

namespace bluecap::operations {

/// A density in any of its forms, of which one at most is given. With none it is uniform.
struct DensityInput {
  std::string expression;
  const DensityGrid* grid = nullptr;
  ImageInput picture;  ///< Its darkness is the density.
  Tone tone;

  bool uniform() const { return expression.empty() && grid == nullptr && picture.name.empty(); }

  /// The values of one that is not uniform, fine enough for so many points. Collective.
  Raster rasterize(const Team& team, const Geometry& geometry, std::int64_t points, Observer& observer) const;

  /// Its domain is of the geometry's kind, and of the grid's or the picture's shape. Collective.
  std::unique_ptr<Density> load(const Team& team, const Geometry& geometry, std::int64_t points,
                                Observer& observer) const;
};

}  // namespace bluecap::operations
