#pragma once

/// Groups of parameters that several commands have.
#include "base/limits.hpp"
#include "io/points/formats.hpp"
#include "operations/choose_domain.hpp"
#include "samplers/methods.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

/// --columns and --dataset.
Parameters point_file_parameters(PointFileOptions& options);

/// Takes a name for a path. The options must outlive it.
operations::PointReader point_reader(const PointFileOptions& options);

Parameter layer_parameter(std::string& layer);

/// An input that reads a picture file, once its `name` is set. The layer must outlive it.
operations::ImageInput picture_file(const std::string& layer);

/// Makes the request's inputs read files. The layer must outlive it.
void read_from_files(operations::DomainRequest& domain, const std::string& layer);

/// --domain and --wrap.
Parameters domain_parameters(operations::Placement& placement, std::string help,
                             std::span<const std::string_view> domains = domain_names);
Parameter region_parameter(std::optional<Region>& region, std::string help);
Parameter bounds_parameter(operations::Placement& placement);
/// --bounds and --rescale.
Parameters scale_parameters(operations::Placement& placement);
Parameter coordinates_parameter(std::optional<Coordinates>& coordinates);
/// Those that name a mesh or a shape as the domain.
Parameters model_parameters(operations::DomainRequest& domain);

Parameters tone_parameters(Tone& tone);
Parameter face_weights_parameter(operations::DensityInput& density);
Parameters density_parameters(operations::DensityInput& density);
/// Returns all those that say where given points lie, and what density they follow.
Parameters placing_parameters(operations::DomainRequest& request);

Parameter finish_parameter(SamplerOptions& sampler);
/// --order, where there is no pen.
Parameter progressive_parameter(Order& order);
/// All that generate, stipple and envmap share.
Parameters sampler_parameters(SamplerOptions& sampler);

Parameter mass_parameter(std::vector<double>& masses);
Parameter sph_parameter(std::string help, std::optional<SphKernel>& kernel);

/// `Count` is an integer, or an optional one.
template <class Count>
Parameter gas_parameter(Count& gas) {
  return integer_parameter("gas", "N",
                           "In a particle load, the first N points are gas, and the rest dark matter", gas, 0,
                           limits::points);
}

}  // namespace bluecap
