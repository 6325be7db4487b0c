#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// Where nothing else decides: for stealthy sets, and for a count that follows from a distance.
inline constexpr double usual_alpha = 0.8;

/// The least distance that the options ask for, or 0. `packing` is d_max.
inline double least_distance_of(const SamplerOptions& options, double packing) {
  return options.min_distance.value_or(options.alpha.value_or(0) * packing);
}

inline double least_distance_of(const Problem& problem) {
  return least_distance_of(problem.options, problem.density.packing_distance(problem.options.points));
}

/// Whether the options ask for a least distance, in the whole set or within a class.
inline bool has_least_distance(const SamplerOptions& options) {
  const auto has_own = [](const PointClass& one) { return one.min_distance.value_or(0) > 0; };
  return least_distance_of(options, 1) > 0 || std::ranges::any_of(options.classes, has_own);
}

/// The count at which a least distance is the usual alpha where the density is greatest. `filled` is the
/// density's mean over that greatest value.
std::int64_t count_for_distance(double distance, const Geometry& geometry, double filled = 1);

/// d_max for n points in a strip, a slab or a rod, if they lie in a row or a sheet along it. It is above the
/// usual d_max only where the domain is narrower than that.
double narrow_packing_distance(const Density& density, std::int64_t n, int directions);

/// How n points spread over a domain, which may be too narrow for them to do so in all its directions.
struct Spread {
  int directions;
  double spacing;  ///< The mean d_max.
};
Spread spread_of(const Density& density, std::int64_t n);

/// The count at which a least distance is the usual alpha of a narrow domain's d_max.
std::int64_t narrow_count_for_distance(double distance, const Density& density);

/// Throws an InputError, which gives the feasible range "`circumstance`", for a least distance past
/// `most_alpha`.
void require_feasible_distance(const SamplerOptions& options, double packing, double most_alpha,
                               std::string_view circumstance);

}  // namespace bluecap
