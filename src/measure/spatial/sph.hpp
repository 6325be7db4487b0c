#pragma once

#include "density/density.hpp"
#include "measure/sets.hpp"

/// Smoothed particle hydrodynamics, with the cubic spline and the conventions of SWIFT.
namespace bluecap {

/// The smoothing length at a place among `points` that follow the density. It is at most 1.
double smoothing_length(const Density& density, std::int64_t points, const Position& place);

/// For each point of this rank's stretch of a 2D or 3D set, the smoothing length that its neighbours give it.
/// Every rank holds the whole set. Collective.
std::vector<double> measure_smoothing_lengths(const Team& team, const PointSet& share, Observer& observer);

/// The standard deviation of the SPH density at the points of a 3D set, over the density that they should
/// follow; the mean over the sets. Points whose kernels reach out of the domain or into a blank are left
/// out, and it is NaN if that is all. Collective.
double density_scatter(const Sets& sets, const Density& density, Observer& observer);

}  // namespace bluecap
