#pragma once

#include "operations/density_input.hpp"
#include "operations/load_density.hpp"

/// The classes of a set may follow different densities. The whole set then follows their sum.
namespace bluecap::operations {

/// Loads each of the domain's `class_densities`, and makes its `density` their sum, in which each class has
/// the weight of its count. `name` is as for load_density(). Throws an InputError. Collective.
std::vector<LoadedDensity> load_class_densities(const Team& team, SamplingDomain& domain,
                                                const std::string& name, std::span<const std::int64_t> counts,
                                                Observer& observer);

}  // namespace bluecap::operations
