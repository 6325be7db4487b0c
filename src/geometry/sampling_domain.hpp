#pragma once

#include <bluecap/density.hpp>
#include <bluecap/inside.hpp>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "geometry/geometry.hpp"
#include "geometry/raster.hpp"

namespace bluecap {

/// A density that can be evaluated anywhere.
struct Field {
  std::string name;  ///< For messages, such as "the density 'x^2'".
  /// Writes its value at each place. It is called from one thread.
  std::function<void(std::span<const Position> places, std::span<double> values)> evaluate;
};

/// A density as the user defines it and a file stores it. With none of its forms it is uniform.
struct DensitySource {
  std::string expression = {};         ///< In the user's units.
  std::optional<Field> function = {};  ///< So is this. A file cannot store it.
  /// It is stretched over a box or a torus. On the sphere it is a latitude-longitude map.
  std::shared_ptr<const Raster> raster = {};
  std::shared_ptr<const std::vector<double>> face_weights = {};  ///< One for each triangle of a mesh.
  bool is_lost = false;  ///< The points follow a density that is not known, so it is taken to be uniform.
  /// If the raster is a map, it covers this region, in the user's units.
  std::optional<Region> raster_region = {};

  bool is_uniform() const { return expression.empty() && !function && !raster && !face_weights; }
};

/// What a file's coordinates are.
enum class Coordinates { degrees, plane };

/// What coordinates mean on a map.
struct Reference {
  bool degrees = false;  ///< They are longitudes and latitudes.
  std::string crs = {};  ///< The name of their coordinate reference system, if it is known.

  /// Returns whether both name a projection, and those differ. A name may be short, or a URN with the same
  /// code at its end.
  bool conflicts_with(const Reference& other) const {
    const auto code = [](const std::string& name) { return name.substr(name.rfind(':') + 1); };
    return !degrees && !crs.empty() && !other.crs.empty() && code(crs) != code(other.crs);
  }
};

/// Where a set lies: its shape, its units, the axes that wrap, and its density. This one value goes wherever
/// the points go, and an HDF5 file stores all of it. Copies share the large parts.
struct SamplingDomain {
  Space space;                                ///< With a mesh or a shape, this is only the box round that.
  std::optional<Region> region = {};          ///< The space in the user's units, if there are any.
  Reference reference = {};                   ///< Of those units.
  std::shared_ptr<const Mesh> mesh = {};      ///< If the points lie on its surface.
  bool outer = false;                         ///< Without the faces that lie inside that mesh.
  std::shared_ptr<const Inside> inside = {};  ///< If the points fill this shape.
  DensitySource density = {};
  std::shared_ptr<const std::vector<bool>> mirrored = {};  ///< As in LoadedMesh; null if no face is.
  /// If the classes of a set follow different densities, this has one for each, and `density` is their sum.
  std::vector<DensitySource> class_densities = {};

  /// Returns the domain of one class alone.
  SamplingDomain of_class(std::size_t which) const {
    SamplingDomain one = *this;
    if (which < class_densities.size()) one.density = class_densities[which];
    one.class_densities.clear();
    return one;
  }
};

/// A mesh, with what its reader has to tell.
struct LoadedMesh : Mesh {
  std::vector<std::string> warnings = {};  ///< What the reader had to choose, or left out.
  /// For each triangle, whether a mirror has turned it over. Its last two corners are then swapped here, so
  /// that its front stays its front. Results have them in the file's order. It is empty if no triangle is.
  std::vector<bool> mirrored = {};
};

/// A grid, with what its reader has to tell.
struct LoadedGrid : DensityGrid {
  std::string crs = {};  ///< As in Reference.
  /// The map does not say what its coordinates are, and they lie in the range of longitudes and latitudes.
  bool may_be_degrees = false;
  std::vector<std::string> warnings = {};
};

/// A shape to fill, with what its reader has to tell.
struct LoadedShape {
  Inside inside;
  std::string crs = {};  ///< The name of its coordinate reference system, if it states one.
  std::vector<std::string> warnings = {};
};

}  // namespace bluecap
