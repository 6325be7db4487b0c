#pragma once

#include "measure/analysis.hpp"
#include "operations/placed_sets.hpp"

namespace bluecap::operations {

struct AnalyzeRequest : DomainRequest {
  std::vector<std::string> inputs;  ///< Names for `read_points`. All their sets form one ensemble.
  PointReader read_points;
  AnalysisOptions options;
  std::optional<std::int64_t> only_class;
};

struct AnalyzeProblem : PlacedSets {
  AnalysisOptions options;
  bool has_spectrum = true;
  bool has_fourier_spectrum = true;  ///< And not one in a surface's own basis.
  Demand demand = {};
};

struct Measured {
  Measures measures;
  AnalysisOptions options;  ///< The problem's, with the range that a surface's spectrum turned out to have.
  Record figures;           ///< The single numbers by name. Those that were not measured are unset.
};

AnalyzeProblem resolve(const Team& team, const AnalyzeRequest& request, Observer& observer);

Measured analyze(const Team& team, const AnalyzeProblem& problem, Observer& observer);

}  // namespace bluecap::operations
