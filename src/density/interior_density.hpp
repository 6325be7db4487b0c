#pragma once

#include <memory>

#include "base/lazy.hpp"
#include "density/blocks.hpp"
#include "density/field.hpp"
#include "density/piecewise_density.hpp"

namespace bluecap {

/// A density inside a solid or polygons, which is constant on each block. The blocks give the samples, and
/// the shape itself decides whether a place is inside.
class InteriorDensity : public PiecewiseDensity {
 public:
  /// `chart_measure` is the interior's, roughly. The field is in the user's units, and checks its own
  /// values. Throws an InputError if it is zero everywhere.
  InteriorDensity(std::shared_ptr<const Interior> interior, double chart_measure, std::int64_t points,
                  const std::optional<Field>& field);

  static constexpr double bytes_per_block = 130;

  const Interior* interior() const override { return interior_.get(); }
  void deliver(Ensemble& ensemble) const override;

  double value_at(const Position& place) const override;
  bool vanishes_at(const Position& place) const override;
  bool jumps_within(const Position& place, double radius) const override;
  Position project(const Position& place) const override;
  Position land(const Position& centroid, const CellSamples& /*samples*/, double /*turn*/) const override {
    return interior_->chart().onto_ground(centroid);
  }

 protected:
  /// Cuts the interior into blocks, and leaves the weighing to the caller.
  InteriorDensity(std::shared_ptr<const Interior> interior, double chart_measure, std::int64_t points);

  /// Returns each block's area or volume, measured in the space and not in the chart.
  std::vector<double> block_measures() const;
  /// Prepares block_at().
  void index_blocks();
  std::size_t block_at(const Position& place) const { return nearest_entry(witnesses_.value(), place).index; }

  std::shared_ptr<const Interior> interior_;
  Blocks blocks_;

 private:
  Position place_in(std::size_t piece, double share) const override {
    return interior_->chart().to_space(blocks_.place(blocks_.all[piece], share));
  }
  KdTree find_jumps() const;

  std::optional<KdTree> witnesses_;  ///< Of the blocks, if the density varies.
  Lazy<KdTree> jumps_;  ///< It holds the middles of the faces between blocks at which the density jumps.
};

}  // namespace bluecap
