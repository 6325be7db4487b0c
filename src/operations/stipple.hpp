#pragma once

#include <bluecap/stipple.hpp>

#include "operations/density_input.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

struct StippleRequest : SetsRequest {
  ImageInput picture;
  Tone tone;
  double size = 200;                  ///< The sheet's longer side, in millimetres.
  std::optional<double> radius;       ///< In millimetres. By default it gives the picture's overall tone.
  std::optional<double> most_radius;  ///< With this, dots grow from `radius` to it with the darkness.
  std::optional<double> pen;          ///< The dots' diameter, in millimetres, for which the density is made.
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

/// The preview has the shape and the radius, but no dots yet.
Stipple stipple(const Team& team, StippleRequest& request, Observer& observer,
                const Approval<Stipple>& approve = {});

}  // namespace bluecap::operations
