#pragma once

#include <cstdint>

#include "density/density.hpp"
#include "density/raster.hpp"

namespace bluecap {

/// A raster as a density on the box or torus that it covers.
class RasterDensity : public Density {
 public:
  RasterDensity(Raster raster, Domain domain, int dim);

  void locate(std::span<const double> masses, std::span<Position> places) const override;
  bool vanishes_at(const Position& place) const override;
  double effective_measure() const override;
  const Raster* raster() const override { return &raster_; }

  /// The most memory taken for each cell of the raster.
  static constexpr double bytes_per_cell = 18;

 private:
  /// A leaf of the refinement, as a stretch of the curve.
  struct Leaf {
    double mass_before;
    std::int64_t first_step;
    std::int64_t steps;
  };

  template <int Dim>
  void unroll();
  template <int Dim>
  void unroll_node(std::int32_t node, std::int64_t first_step, int depth, double mass_before, double mass);
  std::int64_t step_among_leaves(double mass, double cell_end) const;
  template <int Dim>
  void walk(std::span<const double> masses, std::span<Position> places) const;

  Raster raster_;
  int depth_;                         ///< The curve fills a grid of 2^depth_ cells a side.
  std::vector<std::uint32_t> steps_;  ///< The curve's steps through cells that have mass.
  std::vector<double> mass_before_;   ///< For each of those, and then 1.
  std::vector<std::uint32_t> guide_;  ///< For equal shares of the mass, the entry that holds their start.
  std::vector<bool> refined_;         ///< For each of steps_, if any cell is refined.
  std::vector<Leaf> leaves_;          ///< Those that have mass, along the curve.
};

}  // namespace bluecap
