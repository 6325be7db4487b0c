#pragma once

#include "io/points/point_writer.hpp"
#include "tasks/arrays.hpp"
#include "tasks/checkpoint/checkpoint_file.hpp"
#include "tasks/commands.hpp"

namespace bluecap {

/// A command that makes points: generate, stipple, envmap or thin. It has a checkpoint, and stores its run
/// with them.
class SamplingTask : public Task {
 public:
  bool writes_sets() const override { return true; }
  Work resolve(const Team& team, const Files& files, Observer& observer) final;

 protected:
  explicit SamplingTask(const Command& command) : command_(command) {}

  /// Resolves the request, and checks the outputs against it. The work's `settings` need hold only the
  /// choices that were made.
  virtual Work resolve_request(const Team& team, const Files& files, Observer& observer) = 0;

  /// Null if there are none.
  operations::Checkpoints* checkpoints() { return checkpoint_.enabled() ? &checkpoint_ : nullptr; }
  /// --checkpoint, --checkpoint-every and --time-limit.
  Parameters checkpoint_parameters();

  /// Writes a point file. An HDF5 file gets the parameters, the history and what `more` adds.
  void write_results(const Team& team, const std::string& name, const operations::Results& results,
                     const Annotate& more = {}, const PointSource* source = nullptr);

  /// The keys of --json that all four commands have.
  Record figures_of(const Team& team, const operations::Results& results) const;

 private:
  Identity identity(const Files& files, const Record& choices);
  Record run_to_end_or_stop(const Team& team, const Files& files, const Work& work, Observer& observer);

  const Command& command_;
  Record settings_;
  CheckpointFile checkpoint_;
  std::optional<double> time_limit_;
  Stopwatch since_start_;
};

}  // namespace bluecap
