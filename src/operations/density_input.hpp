#pragma once

#include <bluecap/density.hpp>

#include "density/picture.hpp"
#include "geometry/raw_points.hpp"
#include "operations/image_input.hpp"
#include "operations/request.hpp"

namespace bluecap::operations {

/// The options that name a density, of which one at most is given.
struct DensityInput {
  std::string expression = {};
  std::optional<Field> function = {};
  Input<DensityGrid> grid = {};
  ImageInput picture = {};  ///< Its darkness is the density.
  Tone tone = {};
  Input<RawPoints> face_weights = {};  ///< A number for each face of a mesh.

  /// The settings of the forms that are given.
  std::vector<std::string_view> forms() const;

  /// Reads and checks it, as far as that needs no domain. Collective.
  DensitySource read(const Team& team, Observer& observer) const;
};

/// The ink that each of a picture's pixels asks for. Collective.
Raster load_ink(const Team& team, const ImageInput& picture, const Tone& tone, Observer& observer);

}  // namespace bluecap::operations
