#pragma once

#include "operations/density_input.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

struct StippleRequest : SetsRequest {
  ImageInput picture;
  Tone tone;
  double size = 200;             ///< The sheet's longer side, in millimetres.
  std::optional<double> radius;  ///< In millimetres. By default it gives the picture's overall tone.
};

/// Dots in a box of the picture's shape, whose longer side is 1; y points down.
struct Stipple {
  Results dots;
  double radius = 0;  ///< In the box's units.
};

Demand demand(const StippleRequest& request, int ranks);

/// The preview has the shape and the radius, but no dots yet.
Stipple stipple(const Team& team, StippleRequest& request, Observer& observer,
                const Approval<Stipple>& approve = {});

}  // namespace bluecap::operations
