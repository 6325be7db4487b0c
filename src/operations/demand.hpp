#pragma once

#include <bluecap/needs.hpp>
#include <functional>
#include <optional>

#include "parallel/cost.hpp"
#include "parallel/team.hpp"

namespace bluecap::operations {

/// The allocation that a user asks a dry run to plan for.
struct AllocationRequest {
  std::optional<int> nodes;
  std::optional<int> ranks;           ///< On all the nodes together.
  std::optional<double> node_memory;  ///< In GB.
};

struct Demand;

/// Where work is to run: on a team as it was launched, or on nodes that are only planned.
struct Allocation {
  Ranks ranks;
  bool is_planned = false;
  double node_memory = INFINITY;  ///< In bytes. Only a planned allocation has a limit here.

  int nodes() const { return (ranks.all + ranks.on_node - 1) / ranks.on_node; }
  /// The memory that a rank has before any work.
  double idle_bytes() const;

  /// The default for --threads. A plan does not depend on the cores of the machine that makes it. Collective.
  int usual_threads(const Team& team) const;

  /// Warns, and names a better layout, if the work has less use for ranks than there are. A plan
  /// names only a layout in which the `demands` fit.
  void warn_of_idle_ranks(const Cost& cost, std::span<const Demand> demands, Observer& observer) const;
  /// The same, for a single piece of work.
  void warn_of_idle_ranks(const Demand& demand, Observer& observer) const;
};

/// An empty request gives the team's own allocation. Otherwise there is by default one node, with one rank on
/// each node and no limit to the memory. Throws an InputError for an impossible one. Collective.
Allocation allocation_of(const Team& team, const AllocationRequest& request = {}, bool dry_run = false);

/// What a problem takes.
struct Demand {
  std::function<Cost(Ranks)> cost = [](Ranks) { return Cost(); };
  double held = 0;          ///< The memory that its inputs take already, on each rank.
  std::string work = {};    ///< For the refusal, as in "making 100 points".
  std::string advice = {};  ///< How to need less.

  /// Adds to the memory on each rank. `more` is given the cost so far.
  void add_bytes(const std::function<double(const Cost&, Ranks)>& more);

  /// Returns the needs on all the ranks of the allocation.
  Needs needs(const Allocation& allocation) const { return needs(allocation, allocation.ranks.all, 1); }
  /// The same, where up to `copies` groups, of `width` ranks each, do such work side by side.
  Needs needs(const Allocation& allocation, int width, std::int64_t copies) const;

  /// Throws an InputError unless the team has room for the work. Collective.
  void require(const Team& team) const;
  /// The same for an allocation. If that is planned, the error says which would have room.
  void require(const Team& team, const Allocation& allocation) const;
  /// Says why the work does not fit a planned allocation, or is empty if it does.
  std::string shortfall(const Allocation& allocation) const;
};

/// Names the memory, and if possible the nodes and ranks, with which each of the demands would fit.
std::string what_would_fit(const Allocation& allocation, std::span<const Demand> demands);

}  // namespace bluecap::operations
