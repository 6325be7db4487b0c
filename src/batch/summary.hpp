#pragma once

#include "batch/run.hpp"

namespace bluecap {

/// What a job's folder says of its runs. It is read from the results themselves, so it is right whichever
/// process made them. For one rank.
class Summary {
 public:
  enum class Status { done, failed, pending };

  explicit Summary(const Job& job) : job_(job), rows_(job.runs()) {}

  std::string fingerprint(std::int64_t index) { return Run(job_, index).fingerprint(digests_); }
  Status status(std::int64_t index);

  /// Why a run failed, as of the last status().
  std::string error(std::int64_t index) const { return to_text(lookup(rows_[index], "error")); }

  /// Writes summary.csv. Shards need no lock: each looks again after it has written, so the last to write
  /// has seen every result.
  void write();

  Path path() const { return job_.output / "summary.csv"; }

  /// Notes in the folder that a run failed.
  static void record_failure(const Run& run, const std::string& fingerprint, std::string_view message);

 private:
  const Job& job_;
  Digests digests_;
  std::vector<Record> rows_;
};

}  // namespace bluecap
