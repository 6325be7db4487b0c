#pragma once

#include "base/limits.hpp"
#include "operations/density_input.hpp"
#include "operations/domains/choose.hpp"
#include "operations/make_sets.hpp"
#include "operations/placement.hpp"
#include "tasks/parameter.hpp"

/// Groups of parameters that several commands have.
namespace bluecap {

Parameter domain_parameter(std::optional<Domain>& domain, std::string help);
Parameter region_parameter(std::optional<Region>& region, std::string help);
Parameter bounds_parameter(operations::Placement& placement);
/// --bounds and --rescale.
Parameters scale_parameters(operations::Placement& placement);
Parameters tone_parameters(Tone& tone);
void read_models_from_files(operations::ModelRequest& model, operations::DensityInput& density);
/// Those that name a model as the domain.
Parameters model_parameters(operations::ModelRequest& model);
Parameter face_weights_parameter(operations::DensityInput& density);
Parameters density_parameters(operations::DensityInput& density);
Parameter finish_parameter(SamplerOptions& sampler);

/// --order, where there is no pen.
Parameter progressive_parameter(Order& order);

/// All that generate, stipple and envmap share.
Parameters sampler_parameters(SamplerOptions& sampler);

/// `Count` is an integer, or an optional one.
template <class Count>
Parameter gas_parameter(Count& gas) {
  return integer_parameter("gas", "N",
                           "In a particle load, the first N points are gas, and the rest dark matter", gas, 0,
                           limits::points);
}

}  // namespace bluecap
