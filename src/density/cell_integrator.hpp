#pragma once

#include <bluecap/inside.hpp>

#include "geometry/raster.hpp"
#include "geometry/voronoi.hpp"

namespace bluecap {

/// Integrates a 2D density over Voronoi cells, exactly. By Green's theorem it walks a cell's outline over
/// running sums of the raster's rows, so the cost follows the perimeter.
class CellIntegrator {
 public:
  /// A null raster is the uniform density. A raster repeats along the axes that wrap.
  CellIntegrator(const Raster* raster, const Space& space);

  /// The whole domain has mass 1.
  Moments operator()(const VoronoiCell& cell, const Position& site) const;

  /// Returns the raster's mean value within a ring, which has some area.
  double mean_within(const Polygons::Ring& ring) const;

  /// Returns the memory that the sums of a raster take, which is none for a null one.
  static double bytes(const Raster* raster) {
    return raster != nullptr ? sizeof(RowSums) * static_cast<double>(raster->values.size()) : 0;
  }

 private:
  /// The integrals of ρ, xρ and x²ρ along a row up to some x, in the raster's cells.
  struct RowSums {
    double mass = 0;
    double first = 0;
    double second = 0;

    /// With a stretch of constant density added.
    RowSums plus(double value, double from, double to) const;
    /// Of the same density, moved along the row.
    RowSums shifted(double by) const;
  };

  RowSums up_to(double x, std::int64_t column, std::int64_t row) const;
  void add_side(Vector2 from, Vector2 to, Moments& sums) const;

  const Raster* raster_;
  Axes wraps_;
  std::vector<RowSums> running_;  ///< At the left edge of each cell, and at the end of each row.
  double whole_;
  double aspect2_ = 1;  ///< The square of a raster cell's height over its width.
};

}  // namespace bluecap
