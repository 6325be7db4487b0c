#pragma once

#include <map>

#include "batch/job.hpp"

namespace bluecap {

/// Digests of input files, each read once.
using Digests = std::map<std::string, std::string>;

/// One point of a job's sweep. Its result is `name`.h5 in the job's folder, or if it failed `name`.failed.
class Run {
 public:
  /// The last axis changes fastest with `index`.
  Run(const Job& job, std::int64_t index);

  const std::string& name() const { return name_; }
  Path result() const { return job_.output / (name_ + ".h5"); }
  Path failure() const { return job_.output / (name_ + ".failed"); }

  /// The swept parameters, and then the others, as the job gives them or by default.
  Record parameters() const;

  /// Whether the job gives a value for one of those.
  bool is_given(std::string_view name) const;

  /// Changes with anything that changes the results: a parameter, or the content of an input file.
  std::string fingerprint(Digests& digests) const;

  /// Whether the further files that its steps ask for are all there.
  bool has_outputs(std::int64_t sets) const;

  /// The files that a step writes. The last is the result, to which each step adds its part.
  std::vector<std::string> outputs_of(std::size_t step) const;

  /// Resolves each step, the later ones for the points that the first is to make. Throws an InputError if any
  /// would be refused, but for its memory. It writes nothing. Collective.
  std::vector<Work> resolve(const Team& team, const std::string& fingerprint, Observer& observer);

  /// Runs its steps, from a checkpoint if there is one, and joins their files into the result. Collective.
  void execute(const Team& team, const std::string& fingerprint, Observer& observer);

 private:
  Parameter parameter(std::size_t step, std::string_view key) const;

  /// Whether the job's analysis has a figure of that name.
  bool is_measured(std::string_view name) const;
  std::string with_step(std::size_t step, std::string_view name) const;
  /// A parameter may have a figure's name, as alpha has. The name goes to the figure, unless it is an axis of
  /// the sweep; the other value gets its step's name before it.
  Record namesakes(const Record& made, const Record& measured) const;

  Path work_folder(const std::string& fingerprint) const {
    return job_.output / ".work" / name_ / fingerprint;
  }
  Files files_of(std::size_t step, const Path& folder) const;
  Path output_path(const std::string& output) const { return job_.output / (name_ + "-" + output); }

  const Job& job_;
  std::string name_;
  std::vector<std::unique_ptr<Task>> tasks_;
  Record swept_;
};

}  // namespace bluecap
