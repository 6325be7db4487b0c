#pragma once

#include "batch/sweep.hpp"
#include "tasks/commands.hpp"

namespace bluecap {

/// What the user asked for.
struct Request {
  std::string help;  ///< If not empty, print it and do nothing else.

  const Command* command = nullptr;  ///< Null for `run`.
  std::unique_ptr<Task> task;        ///< With its parameters set.
  Files files;
  std::vector<std::string> warnings;  ///< These are about the command line itself.
  bool can_checkpoint = false;

  bool dry_run = false;
  operations::AllocationRequest allocation;
  Shard shard;
  std::optional<double> time_limit;

  std::optional<std::int64_t> threads;
  bool quiet = false;
  bool json = false;
};

/// Throws an InputError that names the option.
Request parse_command_line(int argc, const char* const* argv);

}  // namespace bluecap
