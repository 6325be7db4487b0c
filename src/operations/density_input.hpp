#pragma once

#include <bluecap/density.hpp>

#include "base/image.hpp"
#include "base/inks.hpp"
#include "density/picture.hpp"
#include "geometry/raw_points.hpp"
#include "operations/request.hpp"
#include "parallel/team.hpp"

namespace bluecap::operations {

/// A picture that is not read yet.
struct ImageInput {
  std::string name;  ///< For `read`, and for messages. Empty if there is no picture.
  std::function<LoadedImage(const std::string& name, PixelFormat)> read;

  /// Of pixels in memory, which must outlive the result. They mean what they would in a file.
  static ImageInput of(const Image& image, std::string name);

  /// Reads it on every rank, and warns of its bad pixels. Collective.
  LoadedImage load(const Team& team, PixelFormat format, Observer& observer) const;
};

/// The options that name a density, of which one at most is given.
struct DensityInput {
  std::string expression = {};
  std::optional<Field> function = {};
  Input<LoadedGrid> grid = {};
  ImageInput picture = {};  ///< Its darkness is the density.
  Tone tone = {};
  Input<RawPoints> face_weights = {};  ///< A number for each face of a mesh.

  /// The settings of the forms that are given.
  std::vector<std::string_view> forms() const;

  /// Reads and checks it, as far as that needs no domain but the number of a mesh's triangles. `map` gets all
  /// that a grid says but its values. Collective.
  DensitySource read(const Team& team, std::size_t triangles, LoadedGrid& map, Observer& observer) const;
};

/// The ink that each of a picture's pixels asks for. Collective.
Raster load_ink(const Team& team, const ImageInput& picture, const Tone& tone, Observer& observer);

/// Reads a picture in colour, and returns what separate() makes of it. Collective.
std::vector<Raster> load_inks(const Team& team, const ImageInput& picture, const Tone& tone,
                              const std::vector<Ink>& inks, bool as_lines, Observer& observer);

}  // namespace bluecap::operations
