#pragma once

#include "operations/choose_domain.hpp"
#include "operations/make_sets.hpp"

namespace bluecap::operations {

struct GenerateRequest : DomainRequest {
  SamplerOptions
      sampler;  ///< Its least distance is in the user's units, and its count is 0 unless it is given.
  std::optional<std::int64_t> sets;
  std::uint64_t first_set = 0;  ///< Among the seed's independent sets.
  /// The points to start from: the name of a method, or of a source for `read_points`. Empty for the
  /// method's own.
  std::string init;
  std::string keep;  ///< The name of a source for `read_points`, whose points stay. It may be empty.
  PointReader read_points;
  Order order = Order::none;
  std::vector<std::int64_t> classes;    ///< This has the count of each class, or is empty.
  std::vector<double> class_distances;  ///< This has the least distance within each class, or is empty.
  std::int64_t gas = 0;                 ///< So many of the first points are the gas of a particle load.
  std::vector<double> masses;           ///< As in Shape.

  bool starts_from_points() const { return !init.empty() && !method_named(init); }
};

struct GenerateProblem {
  Shape shape;  ///< Of the result, which is in the user's units.
  SetsToMake sets;
  double unit = 1;  ///< Of the density's space, in the user's.
  Order order = Order::none;
  /// Opens the kept points. It is empty if there are none.
  std::function<InputSets(const Team&)> open_kept = {};
  Record choices = {};  ///< The values that open options have come to, by their names.
  Demand demand = {};
};

GenerateProblem resolve(const Team& team, const GenerateRequest& request, Observer& observer);

Results generate(const Team& team, const GenerateProblem& problem, Observer& observer,
                 Checkpoints* checkpoints = nullptr);

}  // namespace bluecap::operations
