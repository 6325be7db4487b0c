#pragma once

#include "base/stopwatch.hpp"
#include "io/input_file.hpp"
#include "operations/checkpoints.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

/// All that decides a run's result.
struct Identity {
  Record values;
  /// Of the parameters. A file that lacks one is older than that parameter, and so had its default.
  Record defaults;
};

/// Keeps a run's state in the HDF5 file that docs/formats.md describes. Any number of ranks can go on from
/// it.
class CheckpointFile : public operations::Checkpoints {
 public:
  /// --checkpoint and --checkpoint-every.
  Parameters parameters();

  /// Readies it for a run, and refuses a path that cannot be written or is one of `outputs`. `identity` is
  /// first called when the run has resolved its request. Collective.
  void open(const Team& team, const std::vector<std::string>& outputs, std::function<Identity()> identity);

  const std::string& path() const { return path_; }

  /// Whether the time between checkpoints is not the default.
  bool has_interval() const { return interval_ != CheckpointFile().interval_; }

  bool enabled() const override { return !path_.empty(); }
  bool is_due() const override { return team_.any(since_saved_.seconds() >= interval_); }
  void save(const operations::Standing& standing, const std::function<void(StateWriter&)>& write) override;
  void restore(const std::function<void(const operations::Standing&, StateReader&)>& read) override;

  /// Once the run's outputs are written. Collective.
  void remove() const;

 private:
  const Identity& identity();
  void check_identity(const Record& stored) const;

  std::string path_;
  double interval_ = 600;
  Team team_;
  std::function<Identity()> find_identity_;
  std::optional<Identity> identity_;
  Stopwatch since_saved_;
};

}  // namespace bluecap
