#pragma once

#include <cstdint>

#include "base/image.hpp"
#include "density/raster.hpp"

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

/// The radius at which so many dots, overlapping where the picture is dark, cover as much of the sheet as
/// the ink does. The sheet's longer side is 1.
double dot_radius(const Raster& ink, std::int64_t dots);

}  // namespace bluecap
