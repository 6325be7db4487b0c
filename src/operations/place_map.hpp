#pragma once

#include "operations/choose_domain.hpp"

namespace bluecap::operations {

/// Puts the domain where a grid says that it lies, as a GeoTIFF does. `domain` has that grid as its density.
/// A map in degrees becomes a polygon on the globe, and a plane becomes the request's region. Within given
/// polygons the map keeps its own place. Throws an InputError if the other options contradict it.
void place_map(const LoadedGrid& map, DomainRequest& request, SamplingDomain& domain, Observer& observer);

}  // namespace bluecap::operations
