#pragma once

#include "base/stopwatch.hpp"
#include "io/input_file.hpp"
#include "operations/checkpoints.hpp"
#include "tasks/checkpoint/set_log.hpp"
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

  void remove() override;
  std::unique_ptr<Checkpoints> for_set(const Team& makers, std::int64_t set) override;
  void log_set(std::span<const std::byte> record) override;
  std::vector<Bytes> logged_sets() override { return SetLog::read_all(team_, sets_folder()); }

 private:
  Path sets_folder() const { return path_ + ".bluecap-sets"; }
  const Identity& identity();
  void check_identity(const Record& stored) const;

  std::string path_;
  double interval_ = 600;
  Team team_;
  std::function<Identity()> find_identity_;
  std::optional<Identity> identity_;
  Stopwatch since_saved_;
  std::unique_ptr<SetLog> log_;
};

}  // namespace bluecap
