#pragma once

#include "tasks/task.hpp"

/// What a dry run shows.
namespace bluecap {

/// --nodes, --ranks and --node-memory. They are no task's parameters, so no result depends on them.
Parameters allocation_parameters(operations::AllocationRequest& request);

/// The keys of --json for some needs.
Record figures_of(const Needs& needs);

/// The key of --json for the size of a checkpoint on so many ranks.
Record::value_type checkpoint_size(const operations::Demand& demand, int ranks);

/// The keys of --json for the sizes of a work's outputs. A size that only the work can tell is unset.
Record output_sizes(const Work& work, std::span<const std::string> outputs);

/// The keys of --json for an allocation.
Record figures_of(const operations::Allocation& allocation);

/// All of those, after the settings and the domain.
Record preview(const Work& work, const Files& files, const operations::Allocation& allocation);

}  // namespace bluecap
