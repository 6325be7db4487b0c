#pragma once

#include "density/sphere_density.hpp"
#include "operations/density_input.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

struct EnvmapRequest {
  SamplerOptions sampler;
  ImageInput map;  ///< In latitude and longitude.
};

struct EnvmapProblem {
  Shape shape;
  SetsToMake sets;
  std::shared_ptr<const Image> map;  ///< As it was read, in RGB.
  Demand demand;
};

EnvmapProblem resolve(const Team& team, const EnvmapRequest& request, Observer& observer);

/// The directions of lights of equal luminance. The sums are their powers, in RGB.
Results envmap(const Team& team, const EnvmapProblem& problem, Observer& observer,
               Checkpoints* checkpoints = nullptr);

}  // namespace bluecap::operations
