#pragma once

#include "operations/density_input.hpp"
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
Parameters density_parameters(operations::DensityInput& density);
/// All that generate, stipple and envmap share.
Parameters sampler_parameters(SamplerOptions& sampler);

}  // namespace bluecap
