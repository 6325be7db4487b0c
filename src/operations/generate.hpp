#pragma once

#include "operations/density_input.hpp"
#include "operations/input_sets.hpp"
#include "operations/make_sets.hpp"
#include "operations/mesh_input.hpp"

namespace bluecap::operations {

struct GenerateRequest : SetsRequest {
  std::optional<Domain> domain;  ///< By default the start's; else the torus, or the box under a density.
  int dim = 2;
  /// The domain in the user's units, in which the points then come back. By default it is a box.
  std::optional<Region> region;
  DensityInput density;

  /// The points to start from: the name of a method, or of a source for `read_init`. Empty for the method's
  /// own.
  std::string init;
  PointReader read_init;
  Placement placement;  ///< Of that source.

  MeshInput mesh;  ///< With it, the points come back in its units, and their region is a cube round it.
  std::shared_ptr<const Surface> surface;  ///< That mesh, once it is loaded.
};

Demand demand(const GenerateRequest& request, int ranks);

Results generate(const Team& team, GenerateRequest& request, Observer& observer,
                 const Approval<Shape>& approve = {});

}  // namespace bluecap::operations
