#pragma once

#include "base/record.hpp"
#include "operations/domains/choose.hpp"
#include "operations/input_sets.hpp"
#include "operations/request.hpp"

namespace bluecap::operations {

/// The points lie on the model if there is one. Otherwise their sources and the placement give the domain.
struct AnalyzeRequest : ModelRequest {
  std::vector<std::string> inputs;  ///< Names for `read_points`. All their sets form one ensemble.
  PointReader read_points;
  Placement placement;
  AnalysisOptions options;
  DensityInput density;  ///< That the points should follow.

  /// Whether sets of that shape have a Fourier spectrum, and not one in a surface's own basis.
  bool has_fourier_spectrum(const Shape& input) const {
    return !has_model() && DomainOutline::of(input.space).is_cuboid;
  }
};

/// A request that has been checked, with its inputs open.
struct AnalyzeProblem {
  AnalyzeRequest request;  ///< With every choice made.
  std::shared_ptr<InputSets> inputs;
  std::shared_ptr<const SamplingDomain> domain;
};

struct Measured {
  Measures measures;
  AnalysisOptions options;  ///< The problem's, with the range that a surface's spectrum turned out to have.
  Record figures;           ///< The single numbers by name. Those that were not measured are unset.
};

Demand demand(const AnalyzeRequest& request, const Shape& input, int ranks);

AnalyzeProblem resolve(const Team& team, const AnalyzeRequest& asked, Observer& observer);

Measured analyze(const Team& team, const AnalyzeProblem& problem, Observer& observer);

}  // namespace bluecap::operations
