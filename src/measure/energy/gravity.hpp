#pragma once

#include "measure/energy/split_energy.hpp"
#include "measure/sets.hpp"

namespace bluecap {

/// In mean spacings. On a narrower torus the band of coulomb_terms would be too large.
inline constexpr double least_coulomb_period = 0.5;

/// The energy of equal charges on a neutral ground, on a 3D torus with these periods in mean spacings. Its
/// gradient times 4π is the pull of gravity, where a neighbour at one spacing pulls with 1.
///
/// It is split as Ewald does, but by a Kaiser window in place of a Gaussian, which needs far fewer pairs and
/// frequencies. The force's error is about 25·exp(−`sharpness`). For `softening`, see ScreenedCharge.
SplitEnergy::Terms coulomb_terms(const Position& period, double sharpness, double softening);

/// The pairs' part of such a split, whose band would end at `limit`, or higher on a narrow torus. So from
/// that frequency on, the pairs alone have the whole energy.
PairForces screened_pairs(const Position& period, double sharpness, double softening, double limit);

/// The mean over the sets of the RMS pull of gravity on a point. Unset unless they are on a 3D torus that is
/// wide enough. Collective.
std::optional<double> residual_force(const Sets& sets, Observer& observer);

/// The most memory that it takes on a rank, when `group` ranks work on each set.
double residual_force_bytes(const Shape& shape, int group);

}  // namespace bluecap
