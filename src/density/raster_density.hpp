#pragma once

#include <cstdint>

#include "base/lazy.hpp"
#include "density/density.hpp"
#include "density/smooth_parts.hpp"
#include "geometry/raster.hpp"

namespace bluecap {

/// A raster as a density on the box or torus that it covers.
class RasterDensity : public Density {
 public:
  /// The raster gives the space its extent.
  RasterDensity(Raster raster, const Space& space);

  void locate(std::span<const double> masses, std::span<Position> places) const override;
  double value_at(const Position& place) const override;
  bool vanishes_at(const Position& place) const override;
  bool jumps_within(const Position& place, double radius) const override;
  double effective_measure() const override { return effective_measure_; }
  const Raster* raster() const override { return &raster_; }

  /// The most memory taken for each cell of the raster.
  static constexpr double bytes_per_cell = 19;

 private:
  /// A leaf of the refinement, as a stretch of the curve.
  struct Leaf {
    double mass_before;
    std::int64_t first_step;
    std::int64_t steps;
  };

  /// Cells with mass that follow each other on the curve, by the first one's entry and step.
  struct Run {
    std::uint32_t entry;
    std::uint32_t step;
  };

  template <int Dim>
  void unroll();
  template <int Dim>
  void unroll_node(std::int32_t node, std::int64_t first_step, int depth, double mass_before, double mass);
  std::int64_t step_among_leaves(double mass, double cell_end) const;
  /// Returns the last entry whose mass starts at or before this one.
  std::uint32_t entry_at(double mass) const;
  const SmoothParts& smooth_parts() const;

  Raster raster_;
  double mean_ = 0;        ///< Of its values.
  int depth_;              ///< The curve fills a grid of 2^depth_ cells a side.
  std::vector<Run> runs_;  ///< And then one past the last entry.
  double effective_measure_ = 0;
  std::vector<double> mass_before_;   ///< An entry for each cell that has mass, along the curve, and then 1.
  std::vector<std::uint32_t> guide_;  ///< For equal shares of the mass, the entry that holds their start.
  std::vector<bool> refined_;         ///< For each entry, if any cell is refined.
  std::vector<Leaf> leaves_;          ///< Those that have mass, along the curve.
  Lazy<SmoothParts> smooth_parts_;
};

}  // namespace bluecap
