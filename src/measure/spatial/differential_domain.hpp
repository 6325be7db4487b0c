#pragma once

#include "geometry/geometry.hpp"
#include "measure/sets.hpp"

namespace bluecap {

/// The differential domain of Wei and Wang (2011). The difference of two points is divided by the mean of
/// their local spacings, so a good set under any density looks like a good uniform one. Means over the sets.
struct DifferentialDomain {
  static constexpr double reach = 4;
  static constexpr std::int64_t side = 80;

  double alpha = 0;
  double mean_distance = 0;
  std::vector<double>
      picture;  ///< side² bins over [−reach, reach]², of x and y. Far from the middle it tends to 1.
  std::vector<double> radius;
  std::vector<double> pair_correlation;
};

/// `spacing_at` gives the d_max of a uniform set as dense as the place should be. Points where it is infinite
/// are left out. Collective.
DifferentialDomain differential_domain(const Sets& sets, int intrinsic_dim,
                                       const std::function<double(const Position&)>& spacing_at,
                                       Observer& observer);

}  // namespace bluecap
