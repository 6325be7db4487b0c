#pragma once

#include <bluecap/error.hpp>
#include <memory>
#include <string>
#include <vector>

#include "base/observer.hpp"
#include "base/record.hpp"
#include "geometry/ensemble.hpp"
#include "operations/request.hpp"
#include "parallel/team.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

struct Arrays;

/// The files that a command names without an option, and with -o.
struct Files {
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
  /// Of a caller who has inputs in memory, and wants the results there too.
  Arrays* arrays = nullptr;
};

using operations::Demand;

/// The work of one command, from files to files.
class Task {
 public:
  virtual ~Task() = default;

  /// Bound to this task: set them, then run it.
  virtual Parameters parameters() = 0;

  /// Those of the files that it can write.
  virtual std::span<const std::string_view> extensions() const = 0;
  /// Whether {set} in an output's name stands for the number of a set.
  virtual bool writes_sets() const { return false; }

  /// Without doing the work, for the `input` that an earlier step of a job gives it. May throw an InputError.
  virtual Demand demand(const Shape& input, int /*ranks*/) const { return {input, 0}; }

  /// Throws an InputError if the result for that `input` has no form in the output's format.
  virtual void check_format(const std::string& /*output*/, const Shape& /*input*/) const {}

  /// Collective. Checks the settings and the outputs before it computes. Returns the same figures on
  /// every rank: the keys of --json.
  virtual Record run(const Team& team, const Files& files, Observer& observer) = 0;
};

}  // namespace bluecap
