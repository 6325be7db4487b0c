#pragma once

#include <memory>

#include "density/blocks.hpp"
#include "density/field.hpp"
#include "density/piecewise_density.hpp"
#include "geometry/map_raster.hpp"

namespace bluecap {

/// A density inside a solid or polygons, which is constant on each block. The blocks give the samples, and
/// the shape itself decides whether a place is inside.
class InteriorDensity : public PiecewiseDensity {
 public:
  /// `chart_measure` is the interior's, roughly. The field is in the user's units, and checks its own
  /// values; a map may stand in its place. Throws an InputError if the density is zero everywhere.
  InteriorDensity(std::shared_ptr<const Interior> interior, double chart_measure, std::int64_t points,
                  const std::optional<Field>& field, std::optional<MapRaster> map = {});

  static constexpr double bytes_per_block = 130;

  void deliver(Ensemble& ensemble) const override;

  double value_at(const Position& place) const override;
  bool vanishes_at(const Position& place) const override;
  Position project(const Position& place) const override;
  Position land(const Position& centroid, const CellSamples& /*samples*/, double /*turn*/) const override {
    return interior_->chart().onto_ground(centroid);
  }

 private:
  Position place_in(std::size_t piece, double share) const override {
    return interior_->chart().to_space(blocks_.place(blocks_.all[piece], share));
  }

  /// A map's mean over a block, from about four places for each pixel.
  double mean_of_map(const Blocks::Block& block) const;
  /// Whether a place of the chart is inside, and on none of a map's blank pixels.
  bool admits(const Position& place) const;

  std::shared_ptr<const Interior> interior_;
  std::optional<MapRaster> map_;
  Blocks blocks_;
  std::optional<KdTree> witnesses_;  ///< Of the blocks, if the density varies.
};

}  // namespace bluecap
