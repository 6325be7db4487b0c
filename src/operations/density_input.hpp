#pragma once

#include <bluecap/density.hpp>
#include <memory>

#include "density/density.hpp"
#include "density/field.hpp"
#include "density/picture.hpp"
#include "geometry/raw_points.hpp"
#include "operations/image_input.hpp"

namespace bluecap::operations {

/// The rectangle or cuboid in which a density is wanted.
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

  std::string face_weights = {};  ///< The name of a source with a number for each face of a mesh.
  std::function<RawPoints(const std::string& name)> read_weights = {};

  bool uniform() const {
    return expression.empty() && !function && grid == nullptr && picture.name.empty() && face_weights.empty();
  }

  /// Throws an InputError for a grid or a picture, which do not go with the model of that setting.
  void refuse_rasters(std::string_view model) const;

  /// Throws an InputError unless they suit a mesh of so many triangles.
  std::vector<double> load_face_weights(std::int64_t faces) const;

  /// Warns of a tone without a picture.
  void warn_of_unused(Observer& observer) const;

  /// The ink that each of the picture's own pixels asks for. Collective.
  Raster load_ink(const Team& team, Observer& observer) const;

  /// The expression or the function, if there is one, which then checks its values. Throws an InputError if
  /// the density has several forms.
  std::optional<Field> field(int dim) const;

  /// The values of one that is not uniform. Collective.
  Raster rasterize(const Team& team, const DensityDomain& domain, Observer& observer) const;
};

/// A field over a rectangle or a cuboid, in its units, and fine enough for so many points.
Raster raster_of(const Field& field, const Space& space, std::int64_t points, Observer& observer);

/// Refuses a raster that leaves no room to lay it along a curve. Collective.
void require_density_memory(const Team& team, const Raster& raster);

/// On the rectangle or cuboid that the raster covers. Collective.
std::unique_ptr<Density> density_of(const Team& team, Raster raster, const Space& space);

/// For work that takes a raster's cells as flat: warns if a peak within a cell holds several of the points.
void warn_of_sharp_peaks(const Raster& raster, std::int64_t points, std::string_view work,
                         Observer& observer);

}  // namespace bluecap::operations
