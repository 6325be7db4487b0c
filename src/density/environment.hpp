#pragma once

#include "base/image.hpp"
#include "density/raster_density.hpp"

namespace bluecap {

using Colour = std::array<double, 3>;

/// Where a direction lies in a latitude-longitude map, each coordinate in [0, 1] from the top left.
/// As in OpenEXR, +y is the top row, +z the centre, and +x a quarter of the way from the left.
std::array<double, 2> map_position(const Position& direction);

/// The luminance of a latitude-longitude map, as a density on the sphere. Its pixels tile the sphere.
class EnvironmentDensity : public Density {
 public:
  /// `map` is RGB, finite, not negative and not all black. It must outlive the density.
  EnvironmentDensity(const Image& map, std::int64_t lights);

  void locate(std::span<const double> masses, std::span<Position> places) const override;
  bool vanishes_at(const Position& direction) const override;

  /// The radiance from a direction, over its luminance.
  Colour tint(const Position& direction) const;
  /// The radiance integrated over the sphere.
  Colour power() const;

 private:
  const float* pixel_at(const Position& direction) const;

  const Image& map_;
  RasterDensity flat_;            ///< Luminance times solid angle.
  std::vector<double> row_tops_;  ///< The height y on the sphere of each of its rows' upper edges, then −1.
};

}  // namespace bluecap
