#pragma once

#include "measure/analysis.hpp"
#include "operations/choose_domain.hpp"

namespace bluecap::operations {

struct AnalyzeRequest : DomainRequest {
  std::vector<std::string> inputs;  ///< Names for `read_points`. All their sets form one ensemble.
  PointReader read_points;
  AnalysisOptions options;
  std::optional<std::int64_t> only_class;
};

struct AnalyzeProblem {
  Shape shape;  ///< Of the sets, in the space in which they are measured.
  std::shared_ptr<InputSets> inputs;
  std::shared_ptr<const Density> density;
  AnalysisOptions options;
  bool has_spectrum = true;
  bool has_fourier_spectrum = true;  ///< And not one in a surface's own basis.
  Record choices = {};               ///< The values that the domain's options have come to, by their names.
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
