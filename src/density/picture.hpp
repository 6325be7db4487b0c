#pragma once

#include <cstdint>

#include "base/image.hpp"
#include "geometry/raster.hpp"

namespace bluecap {

/// How grey values become ink.
struct Tone {
  double gamma = 1;     ///< The exponent of the darkness.
  bool invert = false;  ///< Ink goes where the picture is bright.
  double white = 0.95;  ///< Grey values from here up get no ink, so noise in a white ground draws no dots.

  static constexpr double least_gamma = 0.01;
  static constexpr double most_gamma = 100;
};

/// The ink, from 0 to 1, that each pixel of a grey image asks for. It may be 0 everywhere.
Raster ink_of(Image grey, const Tone& tone);

/// Splits the cells of a 2D raster until there are several for each of `points`, so that the points show
/// no grid. Each cell keeps its mass; ramps become smooth and edges stay sharp.
Raster subdivide(Raster raster, std::int64_t points);

/// An unsharp mask: adds `amount` times the ink's excess over its Gaussian blur. `sigma` is in cells.
Raster sharpened(Raster ink, double amount, double sigma);

struct Paper {
  double white;  ///< The level that would leave it blank.
  double share;  ///< Of the ink, that it takes now.
};

/// The ground of a scan, if most of the picture is one pale tint that takes much of the ink.
std::optional<Paper> tinted_paper(const Raster& ink, double gamma);

/// Returns the share of the sheet under dots whose areas sum to `area` times the sheet's. `disorder` is 0 for
/// plain blue noise, and about 1 for a set of blue noise from which a quarter of the dots are missing.
double coverage(double area, double disorder = 0);

/// What draws the dots, when their size is given. Lengths are in the sheet's longer side.
struct Pen {
  double least_radius = 0;  ///< Where the picture is palest.
  double most_radius = 0;   ///< Where it is black.
  bool draws_line = false;  ///< One stroke through the dots, as wide as they are.
  /// The ink is the sum of the dots' areas, which allows for their overlap already.
  bool takes_areas = false;

  double radius_at(double ink) const;
  /// How many dots on a unit of area cover the share `ink` of it, allowing for their overlap. `tone` is the
  /// share that all the inks cover there, which gives the radius.
  double dots_per_area(double ink, double tone) const;
};

/// The radius at which so many dots, overlapping where the picture is dark, cover as much of the sheet as
/// the ink does. The sheet's longer side is 1.
double dot_radius(const Raster& ink, std::int64_t dots);

}  // namespace bluecap
