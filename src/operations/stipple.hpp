#pragma once

#include <bluecap/method.hpp>

#include "density/pen.hpp"
#include "operations/density_input.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

/// Its sampler's least distance is in millimetres.
struct StippleRequest : SetsRequest {
  ImageInput picture;
  Tone tone;
  double size = 200;                  ///< The sheet's longer side, in millimetres.
  std::optional<double> radius;       ///< In millimetres. By default it gives the picture's overall tone.
  std::optional<double> most_radius;  ///< With this, dots grow from `radius` to it with the darkness.
  std::optional<double> pen;          ///< The dots' diameter, in millimetres, for which the density is made.
  StippleUnits units = StippleUnits::picture;
  double sharpen = 0;
  Order order = Order::none;
  bool line = false;  ///< The dots are to be drawn as one stroke.

  static constexpr double most_sharpen = 10;
};

/// Dots in a box of the picture's shape, whose longer side is 1; y points down.
struct Stipple {
  Results dots;
  double radius = 0;  ///< In the box's units. The mean, if they vary; for a line, half its width.
  std::vector<double> radii = {};  ///< Of this rank's dots, if they vary.
};

Demand demand(const StippleRequest& request, int ranks);

/// A request that has been checked, with its picture read.
struct StippleProblem {
  StippleRequest request;  ///< With every choice made.
  std::shared_ptr<const Density> density;
  Stipple preview;         ///< The shape and the radius, with no dots yet.
  std::optional<Pen> pen;  ///< Without one, the density is the ink itself.
  Raster tones;            ///< The ink, if the dots' radii vary with it.
  double inked_area = 0;
};

StippleProblem resolve(const Team& team, const StippleRequest& asked, Observer& observer);

Stipple stipple(const Team& team, const StippleProblem& problem, Observer& observer);

/// In the units that the request names. With millimetres, the dots' region is the sheet.
Stipple in_units(const StippleRequest& request, Stipple stipple);

}  // namespace bluecap::operations
