#pragma once

#include <functional>
#include <memory>

#include "geometry/kd_tree.hpp"
#include "geometry/raster.hpp"

namespace bluecap {

/// A 2D raster over a rectangle of the user's units. It is 0 outside that.
class MapRaster {
 public:
  /// In `degrees`, longitudes that differ by a whole turn are the same.
  MapRaster(std::shared_ptr<const Raster> raster, const Region& region, bool degrees);

  /// Calls `use(part, value)` for what a box has in common with each pixel that has some density.
  void for_each_part(const Box& box, const std::function<void(const Box&, double)>& use) const;
  double value_at(const Position& place) const;
  /// Returns the place itself if it has some density, and otherwise a place just inside a nearby pixel that
  /// has some.
  Position onto_support(const Position& place) const;

 private:
  /// Converts a place to pixels, counted from the region's low corner.
  Position in_pixels(const Position& place) const;

  std::shared_ptr<const Raster> raster_;
  Position low_;
  std::array<double, 2> step_{};
  bool degrees_;
};

}  // namespace bluecap
