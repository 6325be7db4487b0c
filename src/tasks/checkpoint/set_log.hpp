#pragma once

#include <memory>

#include "base/stopwatch.hpp"
#include "io/input_file.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// A file to which one process appends records. Each has its length and its digest before it, so one that a
/// kill cut short is known, and dropped.
class SetLog {
 public:
  /// Makes a file of a new name in the folder. Failures throw an Error.
  explicit SetLog(const Path& folder);
  SetLog(const SetLog&) = delete;
  SetLog& operator=(const SetLog&) = delete;
  ~SetLog();

  /// When it returns, the record would outlast this process. It reaches the disk with a later one, or at the
  /// end.
  void append(std::span<const std::byte> record);

  /// The whole records of all the logs in the folder, each on one rank. Collective.
  static std::vector<Bytes> read_all(const Team& team, const Path& folder);

 private:
  [[noreturn]] void fail() const;

  Path path_;
  int descriptor_;
  Stopwatch since_synced_;
};

}  // namespace bluecap
