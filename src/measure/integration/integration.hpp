#pragma once

#include <optional>

#include "base/observer.hpp"
#include "measure/sets.hpp"

namespace bluecap {

/// These say how well the sets of an ensemble integrate.
struct IntegrationFigures {
  std::optional<double> discrepancy;  ///< This is the mean over the sets. Very large sets have none.
  // These are the RMS over the sets. Only an interval, a square or a cube has them.
  std::optional<double> gaussian_error;
  std::optional<double> disc_error;
};

/// The sets must be meant to fill a box or a torus evenly. It is scaled to the unit cube. Collective.
IntegrationFigures integration_figures(const Sets& sets, Observer& observer);

/// Returns the most memory that it takes on a rank, when `group` ranks work on each set.
double integration_bytes(const Shape& shape, int group);

}  // namespace bluecap
