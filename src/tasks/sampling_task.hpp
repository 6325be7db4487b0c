#pragma once

#include "io/points/point_writer.hpp"
#include "operations/results.hpp"
#include "tasks/arrays.hpp"
#include "tasks/checkpoint/checkpoint_file.hpp"
#include "tasks/task.hpp"

namespace bluecap {

/// A command that makes points: generate, stipple or envmap. It has a checkpoint, and stores its run with
/// them.
class SamplingTask : public Task {
 public:
  bool writes_sets() const override { return true; }
  Record run(const Team& team, const Files& files, Observer& observer) final;

 protected:
  /// `make` gives another of the same command, whose parameters are at their defaults.
  SamplingTask(std::string command, std::unique_ptr<Task> (*make)())
      : command_(std::move(command)), make_(make) {}

  /// Runs the operation and writes the outputs. Returns the keys of --json.
  virtual Record make_and_write(const Team& team, const Files& files, Observer& observer) = 0;

  operations::Checkpoints* checkpoints() { return &checkpoint_; }
  /// --checkpoint, --checkpoint-every and --time-limit.
  Parameters checkpoint_parameters();

  /// Writes a point file. An HDF5 file gets the parameters, the history and what `more` adds.
  void write_results(const Team& team, const std::string& name, const operations::Results& results,
                     const Annotate& more = {}, const ExtraColumns& extra = {});

  /// The keys of --json that all three commands have.
  Record figures_of(const Team& team, const operations::Results& results) const;

 private:
  std::string command_;
  std::unique_ptr<Task> (*make_)();
  CheckpointFile checkpoint_;
  std::optional<double> time_limit_;
  Stopwatch since_start_;
};

}  // namespace bluecap
