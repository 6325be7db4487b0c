#pragma once

#include "density/environment.hpp"
#include "operations/image_input.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

struct EnvmapRequest : SetsRequest {
  ImageInput map;  ///< In latitude and longitude.
};

/// Lights of equal luminance.
struct Lights {
  Results directions;
  std::vector<Colour> powers;  ///< Of the lights whose directions this rank has.
  Image map;                   ///< As it was read, in RGB.
};

Demand demand(const EnvmapRequest& request, int ranks);

Lights envmap(const Team& team, const EnvmapRequest& request, Observer& observer);

}  // namespace bluecap::operations
