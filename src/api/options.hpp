#pragma once

#include <bluecap/error.hpp>

#include "operations/density_input.hpp"
#include "operations/domains/choose.hpp"
#include "operations/placement.hpp"

namespace bluecap {

/// Groups of fields that several of the public options have under the same names. The options must outlive
/// the results.

template <class Options>
operations::DensityInput density_of(const Options& options) {
  operations::DensityInput density{options.density,
                                   {},
                                   options.density_grid ? &*options.density_grid : nullptr,
                                   {},
                                   {options.gamma, options.invert, options.white}};
  if (options.density_image)
    density.picture = operations::ImageInput::of(*options.density_image, "density_image");
  if (!options.face_weights.empty()) density.face_weights = "face_weights";
  density.read_weights = [&weights = options.face_weights](const std::string& name) {
    return RawPoints{name, 1, std::ssize(weights), 1, [&weights](Range) { return weights; }};
  };
  return density;
}

template <class Options>
void take_model(const Options& options, operations::ModelRequest& request) {
  if (options.mesh) request.mesh = operations::MeshInput::of(*options.mesh);
  if (options.inside) request.inside = operations::ShapeInput::of(*options.inside);
  request.outer = options.outer;
}

template <class Options>
operations::Placement placement_of(const Options& options) {
  operations::Placement placement;
  placement.bounds = options.bounds;
  if constexpr (requires { options.rescale; }) placement.rescale = options.rescale;
  if (options.bounds && !((*options.bounds)[0] < (*options.bounds)[1]))
    throw InputError(".bounds must have the lower end first");
  placement.advice = "For points in your own units, set PointSet::region";
  return placement;
}

}  // namespace bluecap
