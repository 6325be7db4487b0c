#pragma once

#include "operations/domains/choose.hpp"
#include "operations/input_sets.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

/// Without a domain it takes the start's, or else the default_domain(). The points come back in the units of
/// the region or the model.
struct GenerateRequest : SetsRequest, DomainRequest {
  DensityInput density;
  /// The points to start from: the name of a method, or of a source for `read_points`. Empty for the
  /// method's own.
  std::string init;
  std::string keep;  ///< The name of a source for `read_points`, whose points stay. It may be empty.
  PointReader read_points;
  Placement placement;  ///< Of the start.
  Order order = Order::none;
  bool names_dim = false;  ///< Otherwise a method that needs more dimensions than `dim` gets them.

  bool starts_from_points() const { return !init.empty() && !method_named(init); }
};

/// A request that has been checked, with its inputs open.
struct GenerateProblem {
  GenerateRequest request;  ///< With every choice made.
  std::shared_ptr<const SamplingDomain> domain;

  Shape shape() const { return domain->result_shape(request.sets, request.sampler.points); }
};

/// The domain of a request that has no start from points. It reads any model.
DomainOutline outline_of(const GenerateRequest& request);

Demand demand(const GenerateRequest& request, const DomainOutline& domain, int ranks);

GenerateProblem resolve(const Team& team, const GenerateRequest& asked, Observer& observer);

Results generate(const Team& team, const GenerateProblem& problem, Observer& observer);

}  // namespace bluecap::operations
