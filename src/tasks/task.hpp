#pragma once

#include <string>
#include <vector>

#include "io/record.hpp"
#include "parallel/observer.hpp"
#include "parallel/team.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

/// The files that a command names without an option, and with -o.
struct Files {
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
};

/// The work of one command, from files to files.
class Task {
 public:
  virtual ~Task() = default;

  /// Bound to this task: set them, then run it.
  virtual Parameters parameters() = 0;

  /// Collective. Checks the settings and the outputs before it computes. Returns the same figures on
  /// every rank: the keys of --json.
  virtual Record run(const Team& team, const Files& files, Observer& observer) = 0;
};

}  // namespace bluecap
