#pragma once

#include "density/density.hpp"
#include "measure/sets.hpp"

/// Smoothed particle hydrodynamics, with the conventions of SWIFT.
namespace bluecap {

/// The smoothing length at a place among `points` that follow the density. It is at most 1 for the default
/// kernel, and in proportion for another.
double smoothing_length(const SphKernel& kernel, const Density& density, std::int64_t points,
                        const Position& place);

/// For each point of this rank's stretch of a 2D or 3D set, the smoothing length that its neighbours give it.
/// Every rank holds the whole set. Collective.
std::vector<double> measure_smoothing_lengths(const Team& team, const SphKernel& kernel,
                                              const PointSet& share, Observer& observer);

/// Returns false if a wall, a blank or a jump of the density is within the radius of a place. The domain is a
/// 2D or 3D box or torus, or a shape. Several threads may call it at once.
bool is_smooth_within(const Density& density, const Position& place, double radius);

/// These describe the SPH density at the points, over the density that they should follow. Each is a mean
/// over the sets. The first two are NaN if a set has no point that counts.
struct SphFigures {
  double scatter;   ///< This is the standard deviation.
  double bias;      ///< This is the mean, less 1.
  double left_out;  ///< So many points do not count, as their kernels reach a wall, a blank or a jump.
};

/// Each point of a 3D set gets the smoothing length that its own SPH density implies. Collective.
SphFigures sph_figures(const Sets& sets, const SphKernel& kernel, const Density& density, Observer& observer);

}  // namespace bluecap
