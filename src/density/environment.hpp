#pragma once

#include "base/image.hpp"
#include "density/raster_density.hpp"

namespace bluecap {

using Colour = std::array<double, 3>;

/// Where a direction lies in a latitude-longitude map, each coordinate in [0, 1] from the top left.
/// As in OpenEXR, +y is the top row, +z the centre, and +x a quarter of the way from the left.
std::array<double, 2> map_position(const Position& direction);

/// Of an RGB latitude-longitude map.
Raster luminance_of(const Image& map);

/// Its radiance from a direction, over the luminance there.
Colour tint_of(const Image& map, const Position& direction);

/// Its radiance, integrated over the sphere.
Colour power_of(const Image& map);

/// A latitude-longitude map as a density on the sphere. Its pixels tile the sphere.
class EnvironmentDensity : public Density {
 public:
  EnvironmentDensity(Raster map, std::int64_t lights);

  void locate(std::span<const double> masses, std::span<Position> places) const override;
  bool vanishes_at(const Position& direction) const override { return flat_.vanishes_at(on_map(direction)); }
  double value_at(const Position& direction) const override;
  double effective_measure() const override { return geometry_.measure() / peak_; }

 private:
  Position on_map(const Position& direction) const;

  RasterDensity flat_;            ///< Luminance times solid angle.
  std::vector<double> row_tops_;  ///< The height y on the sphere of each of its rows' upper edges, then −1.
  double peak_ = 0;               ///< The greatest value_at().
};

}  // namespace bluecap
