#pragma once

#include "base/record.hpp"
#include "measure/analysis.hpp"
#include "operations/density_input.hpp"
#include "operations/input_sets.hpp"
#include "operations/mesh_input.hpp"
#include "operations/request.hpp"

namespace bluecap::operations {

struct AnalyzeRequest {
  std::vector<std::string> inputs;  ///< Names for `read_points`. All their sets form one ensemble.
  PointReader read_points;
  Placement placement;
  AnalysisOptions options;
  DensityInput density;  ///< That the points should follow.
  MeshInput mesh;        ///< On which they lie.
};

struct Measured {
  std::shared_ptr<InputSets> inputs;  ///< The points, which can still be read.
  Measures measures;
  Record figures;  ///< The single numbers by name. Those that were not measured are unset.
  std::shared_ptr<const Surface> surface = {};
};

Demand demand(const AnalyzeRequest& request, const Shape& input, int ranks);

Measured analyze(const Team& team, AnalyzeRequest& request, Observer& observer,
                 const Approval<Shape>& approve = {});

}  // namespace bluecap::operations
