#pragma once

#include <bluecap/method.hpp>

#include "density/picture.hpp"
#include "operations/density_input.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

struct StippleRequest {
  SamplerOptions sampler;  ///< Its least distance is in millimetres, and its count is 0 unless it is given.
  std::optional<Method> method;  ///< This replaces the sampler's. By default it is ccvt, or kernel with inks.
  ImageInput picture;
  std::string inks;  ///< This is as parse_inks() reads it, or empty for black dots.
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

struct StippleProblem {
  Shape shape;  ///< Of the dots, in the units that the request names. With millimetres, the region is the
                ///< sheet.
  std::vector<Ink> inks;  ///< There are none, or one for each class of the shape.
  SetsToMake sets;
  Order order = Order::none;
  double radius = 0;                ///< In the box's units: of dots of one size, or else the least.
  double line_ink = 0;              ///< The area that a line must cover, if that is to give its width.
  std::optional<Pen> growing = {};  ///< If the dots' radii vary.
  Raster tones = {};                ///< The ink, or all the inks together, which then gives the radii.
  Demand demand = {};
};

StippleProblem resolve(const Team& team, const StippleRequest& request, Observer& observer);

Stipple stipple(const Team& team, const StippleProblem& problem, Observer& observer,
                Checkpoints* checkpoints = nullptr);

/// In the units of the problem's shape.
Stipple in_units(const StippleProblem& problem, Stipple stipple);

}  // namespace bluecap::operations
