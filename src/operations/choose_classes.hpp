#pragma once

#include "operations/generate.hpp"
#include "operations/load_density.hpp"

/// The part of resolving a request for `generate` that concerns its classes.
namespace bluecap::operations {

/// Returns the request with the count that its classes give, and with a density for each class if its
/// expression is a list. The first of those then stands for all while the domain is chosen. `start` has the
/// classes of the points to start from, which stay unless the request names others. Throws an InputError.
GenerateRequest with_classes_spelled_out(GenerateRequest request, const Classes& start);

/// Returns the classes of the result, which has so many points. Throws an InputError.
Classes classes_asked_for(const GenerateRequest& request, std::int64_t points);

/// The points to keep or to start from get their classes by their places in the set. If they have other
/// classes already, this warns. If they are kept and the request lists its classes, it throws an InputError
/// instead. Collective.
void check_given_classes(const Team& team, const GenerateRequest& request, InputSets& given,
                         const Classes& classes, Observer& observer);

/// Gives the sampler the classes that it is to make, with their `densities` if they have their own. It gets
/// none if a load's gas is to be found by sorting the set. Throws an InputError.
void give_classes(const GenerateRequest& request, std::span<const LoadedDensity> densities,
                  GenerateProblem& problem, Observer& observer);

/// Loads the densities that the request or the given points' file has for the classes, if they differ.
std::vector<LoadedDensity> load_for_classes(const Team& team, const GenerateRequest& request,
                                            const std::string& name, std::int64_t points,
                                            SamplingDomain& domain, Observer& observer);

/// Whether a load needs the progressive order. Where the method makes no classes, that finds its gas. The
/// solver's classes need it too, so that a load stays fair if `convert` gives it another count of gas.
bool sorts_load(const GenerateRequest& request, const SamplerOptions& sampler, const Classes& given);

}  // namespace bluecap::operations
